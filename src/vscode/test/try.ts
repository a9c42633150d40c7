// Uses the packed extension as a student would, in a real VS Code, and takes the manual's screenshot.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Locator, Page } from 'playwright-core';
import { withWorkbench } from './workbench';

const karma = resolve(process.argv[2] ?? '../../out/karma');
const files = { 'squares.krm': readFileSync('../../samples/debugging/squares.krm', 'utf8').replace(/^#.*\n/, '') };

await withWorkbench('out/karma.vsix', karma, files, async (page, setPath) => {
    await page.getByRole('treeitem', { name: 'squares.krm' }).dblclick();
    await see('the grammar', page.locator('.view-line span span', { hasText: /^uint32$/ }));
    await mendAnError(page);
    await debug(page);
    await runAndProfile(page);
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
    const stopAt = (line: number) => page.locator('.debug-call-stack').getByText(`${String(line)}:1`, { exact: true });

    await goToLine(page, '6');
    await page.keyboard.press('F9');
    await page.keyboard.press('F5');
    await see('F5 run the program up to a read', page.locator('.repl').getByText('waits for input'));
    await page.locator('.repl-input-wrapper').click();
    await page.keyboard.type('3 4 0\n');
    await see('a breakpoint hit', stopAt(6));
    await see('r0 = 3', register('r0', 3));

    await page.keyboard.press('F5');
    await see('r1 = 9 at the second hit', register('r1', 9));
    await page.keyboard.press('F10');
    await see('a step', stopAt(7));
    await see('r0 = 16', register('r0', 16));
    await see('r1 = 0', register('r1', 0));

    await page.getByRole('button', { name: 'Step Back' }).click();
    await see('a step back', stopAt(6));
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

async function see(what: string, locator: Locator): Promise<void> {
    await locator.first().waitFor();
    console.log(`saw ${what}`);
}

async function command(page: Page, name: string): Promise<void> {
    await page.keyboard.press('F1');
    await page.locator('.quick-input-box input').fill(`>${name}`);
    await page.locator('.quick-input-list .label-name').getByText(name, { exact: true }).first().click();
}

async function goToLine(page: Page, place: string): Promise<void> {
    await page.keyboard.press('Control+G');
    await page.locator('.quick-input-box input').fill(`:${place}`);
    await page.locator('.quick-input-list').getByText('Press').waitFor();
    await page.keyboard.press('Enter');
}
