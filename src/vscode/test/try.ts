// Uses the packed extension as a student would, in a real VS Code, and takes the manual's screenshot.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Page } from 'playwright-core';
import { command, goToLine, open, see, stopAt } from './actions';
import { withWorkbench } from './workbench';

// A release's extension has karma inside, so the path keeps its default.
const subject = resolve(process.argv[2] ?? '../../out/karma');
const [vsix, karma] = subject.endsWith('.vsix') ? [subject, 'karma'] : ['out/karma.vsix', subject];
const read = (path: string) => readFileSync(join('../..', path), 'utf8');
const files = {
    'squares.krm': read('samples/debugging/squares.krm').replace(/^#.*\n/, ''),
    'countdown.krm': read('tests/endings/endless-countdown.krm'),
    'bounds.tiny': read('tests/endings/out-of-bounds.tiny'),
    'multiply.dis': read('samples/lab/multiply.dis') + 'frobnicate\n',
    'greet.krm': 'include answer.krm\nmain: calli answer\n    syscall r0 PRINTINT\n    syscall r0 EXIT\nend main\n',
    'answer.krm': 'answer: lc r0 6 * 7\n    ret 0\n',
};

await withWorkbench(vsix, karma, files, async (page, folder, setPath) => {
    await open(page, 'multiply.dis');
    await see("another machine's error", page.locator('.squiggly-error'));
    await see("another machine's grammar", page.locator('.view-line span span', { hasText: /^if$/ }));
    await command(page, 'View: Close All Editors');

    await open(page, 'squares.krm');
    await see('the grammar', page.locator('.view-line span span', { hasText: /^uint32$/ }));
    await mendAnError(page);
    await debug(page);
    await runAndProfile(page);
    await command(page, 'View: Close All Editors');
    await typeAJump(page);
    await debugAnIncludedFile(page);
    await stopAFlood(page);
    await stepThroughTiny(page, folder);
    setPath('absent');
    await see('how to install karma', page.locator('.notifications-toasts').getByText('dotnet publish'));
});

async function mendAnError(page: Page): Promise<void> {
    await goToLine(page, '16:14');
    await page.keyboard.press('Delete');
    await see('an error appear', page.locator('.squiggly-error'));
    await page.keyboard.press('F8');
    await see('its message', page.getByText("the label 'addsquare' is not defined"));
    await page.keyboard.press('Escape');
    await page.locator('[class*=lightbulb-auto]').first().waitFor();
    await page.keyboard.press('Control+.');
    await see('a quick fix', page.locator('.action-widget').getByText("Write 'add_square'"));
    await page.keyboard.press('Enter');
    await page.locator('.squiggly-error').waitFor({ state: 'detached' });
    console.log('saw the error clear');
}

async function debug(page: Page): Promise<void> {
    const variables = page.locator('.debug-variables');
    const register = (name: string, value: number) =>
        variables.getByRole('treeitem', { name: `${name}, value ${String(value)}`, exact: true });

    await goToLine(page, '6');
    await page.keyboard.press('F9');
    await page.keyboard.press('F5');
    await see('F5 run the program up to a read', page.locator('.repl').getByText('waits for input'));
    await page.locator('.repl-input-wrapper').click();
    await page.keyboard.type('3 4 0\n');
    await see('a breakpoint hit', stopAt(page, 6));
    await see('r0 = 3', register('r0', 3));

    await page.keyboard.press('F5');
    await see('r1 = 9 at the second hit', register('r1', 9));
    await page.keyboard.press('F10');
    await see('a step', stopAt(page, 7));
    await see('r0 = 16', register('r0', 16));
    await see('r1 = 0', register('r1', 0));

    await page.getByRole('button', { name: 'Step Back' }).click();
    await see('a step back', stopAt(page, 6));
    await see('r0 = 4 again', register('r0', 4));
    await see('r1 = 9 again', register('r1', 9));
    await page.getByRole('button', { name: 'Watch Section' }).click({ position: { x: 10, y: 10 } });
    await page.locator('.view-line').getByText('mul', { exact: true }).click();
    await command(page, 'Show or Focus Hover');
    await see('a hover', page.getByText('The pair at r = r * x.'));
    await page.screenshot({ path: '../../docs/editor.png' });

    await page.keyboard.press('Escape');
    await page.keyboard.press('F5');
    await see('the output', page.locator('.repl').getByText('16', { exact: true }));
}

async function runAndProfile(page: Page): Promise<void> {
    const terminal = page.locator('.terminal-wrapper.active .xterm-rows');
    await command(page, 'Karma: Run');
    await terminal.getByText('Executing task').waitFor();
    await page.keyboard.type('12 0\n');
    await see('a run in the terminal', terminal.getByText('144'));

    await command(page, 'Karma: Profile');
    await terminal.getByText('profile').first().waitFor();
    await page.keyboard.type('12 0\n');
    const profile = page.frameLocator('iframe.webview').frameLocator('#active-frame');
    await see('a profile', profile.getByText('add_square'));
}

async function typeAJump(page: Page): Promise<void> {
    await open(page, 'countdown.krm');
    await goToLine(page, '10:5');
    await page.keyboard.type('jg again', { delay: 100 });
    await see('a suggestion', page.locator('.suggest-widget.visible').getByText('again'));
    await page.keyboard.press('Enter');
    await see('Enter break the line', page.locator('.statusbar').getByText('Ln 11,'));
    await command(page, 'File: Revert File');
}

async function debugAnIncludedFile(page: Page): Promise<void> {
    await open(page, 'answer.krm');
    await page.keyboard.press('F5');
    await see('F5 run the program that includes a file', page.locator('.repl').getByText('42', { exact: true }));
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
}

async function stopAFlood(page: Page): Promise<void> {
    const flood = 10_000;
    const toolbar = page.locator('.debug-toolbar');
    await open(page, 'countdown.krm');
    await page.keyboard.press('F5');
    await page.waitForTimeout(flood);
    await timed('Pause answer a flood', 'F6', () => page.locator('.debug-call-stack .stack-frame').first().waitFor());
    await page.keyboard.press('F5');
    await page.waitForTimeout(flood);
    await timed('Stop end a flood', 'Shift+F5', () => toolbar.waitFor({ state: 'hidden' }));

    async function timed(what: string, key: string, answer: () => Promise<void>): Promise<void> {
        const start = Date.now();
        await page.keyboard.press(key);
        await answer();
        console.log(`saw ${what} in ${String(Date.now() - start)} ms`);
    }
}

async function stepThroughTiny(page: Page, folder: string): Promise<void> {
    const compiler = '../../artifacts/bin/KarmaJit.Bench/release/KarmaJit.Bench.dll';
    execFileSync('dotnet', [compiler, 'compile-tiny', join(folder, 'bounds.tiny'), '-o', join(folder, 'bounds.krm')]);
    await open(page, 'bounds.tiny');
    await goToLine(page, '9');
    await page.keyboard.press('F9');
    await open(page, 'bounds.krm');
    await page.keyboard.press('F5');
    await see('a breakpoint hit in a Tiny program', stopAt(page, 9));
    await see('its source', page.locator('.monaco-editor[data-uri$="bounds.tiny"] .debug-top-stack-frame-line'));
    for (const [key, line] of [['F11', 2], ['F10', 3], ['F10', 4], ['F10', 5]] as const) {
        await page.keyboard.press(key);
        await see(`a step to its line ${String(line)}`, stopAt(page, line));
    }

    await page.getByRole('button', { name: 'Step Back' }).click();
    await see('a step back to its line 4', stopAt(page, 4));
    await page.locator('.debug-call-stack .stack-frame').first().click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Open Disassembly View' }).click({ delay: 300 });
    await see('its instructions', page.locator('.disassembly-view').getByText('loadr'));
    await page.screenshot({ path: 'out/tiny.png' });
    await page.keyboard.press('Shift+F5');
}
