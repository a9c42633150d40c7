import type { Locator, Page } from 'playwright-core';

export async function see(what: string, locator: Locator): Promise<void> {
    await locator.first().waitFor();
    console.log(`saw ${what}`);
}

export async function command(page: Page, name: string): Promise<void> {
    await page.keyboard.press('F1');
    await page.locator('.quick-input-box input').fill(`>${name}`);
    await page.locator('.quick-input-list .label-name').getByText(name, { exact: true }).first().click();
}

export async function goToLine(page: Page, place: string): Promise<void> {
    await page.keyboard.press('Control+G');
    await page.locator('.quick-input-box input').fill(`:${place}`);
    await page.locator('.quick-input-list').getByText('Press').waitFor();
    await page.keyboard.press('Enter');
    await page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
    await page.locator('.monaco-editor.focused').waitFor();
}

export async function open(page: Page, name: string): Promise<void> {
    await page.locator('.monaco-workbench .statusbar').waitFor();
    await page.keyboard.press('Control+P');
    await page.locator('.quick-input-box input').fill(name);
    await page.locator('.quick-input-list .label-name').getByText(name, { exact: true }).first().click();
    await page.locator(`.monaco-editor.focused[data-uri$="${name}"] .view-line`).first().waitFor();
}

/** The innermost frame of the call stack, if it is at a line. */
export function stopAt(page: Page, line: number): Locator {
    return page.locator('.debug-call-stack .stack-frame').first().getByText(`${String(line)}:1`, { exact: true });
}
