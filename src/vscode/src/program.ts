import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { languages } from './karma';
import { programsWith } from './language';

/** What to run: the file in the editor or the program that includes it, after saving all that it may include. */
export async function activeProgram(): Promise<{ path: string; folder: string; machine?: string } | undefined> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || document.isUntitled || !languages.includes(document.languageId)) {
        void vscode.window.showErrorMessage('Open a Karma program first, and save it with a name such as main.krm.');
        return undefined;
    }

    await vscode.workspace.saveAll();
    const path = await choose(await programsWith(document));
    const machine = document.languageId === 'karma' ? undefined : document.languageId;
    return path === undefined ? undefined : { path, folder: dirname(path), machine };
}

async function choose(paths: string[]): Promise<string | undefined> {
    if (paths.length === 1) {
        return paths[0];
    }

    const items = paths.map(path => ({ label: vscode.workspace.asRelativePath(path), path }));
    return (await vscode.window.showQuickPick(items, { title: 'Several programs include this file' }))?.path;
}
