import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';

/** The language identifiers, which are the names of the machines. */
export const languages = ['karma', 'lab', 'karambit', 'nabla'];

/** The karma command, and what the settings add to each use of it. */
export interface Karma {
    command: string;
    env: Record<string, string>;
    include: string[];
}

const patienceMilliseconds = 30_000;

/** Finds karma, or tells the user how to install it. */
export async function findKarma(context: vscode.ExtensionContext): Promise<Karma | undefined> {
    const settings = vscode.workspace.getConfiguration('karma');
    const named = settings.get<string>('path', 'karma');
    const dialect = settings.get<string>('dialect', '');
    const root = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? '';

    // A release carries the karma of its own version. An editor that was started from a desktop often lacks the
    // folder of .NET tools on its PATH.
    const bundled = join(context.extensionPath, 'bin', process.platform === 'win32' ? 'karma.exe' : 'karma');
    for (const command of named === 'karma' ? [bundled, named, join(homedir(), '.dotnet', 'tools', named)] : [named]) {
        if (await servesEditors(command)) {
            const include = settings.get<string[]>('include', []).map(folder => resolve(root, folder));
            return { command, env: dialect ? { KARMA_DIALECT: dialect } : {}, include };
        }
    }

    void explainInstalling(context, named);
    return undefined;
}

export function includeOptions(karma: Karma): string[] {
    return karma.include.flatMap(folder => ['-I', folder]);
}

async function servesEditors(command: string): Promise<boolean> {
    try {
        const { stdout } = await promisify(execFile)(command, ['--help'], { timeout: patienceMilliseconds });
        return stdout.includes('karma lsp');
    } catch {
        return false;
    }
}

async function explainInstalling(context: vscode.ExtensionContext, named: string): Promise<void> {
    const choice = await vscode.window.showErrorMessage(
        `The command '${named}' is missing or too old. In KarmaJit's folder, run `
            + '"dotnet publish src/KarmaJit.Cli -c Release -o out", and set karma.path to the karma in "out".',
        'How to install',
        'Set the path',
    );
    if (choice === 'How to install') {
        const readme = vscode.Uri.joinPath(context.extensionUri, 'readme.md');
        await vscode.commands.executeCommand('markdown.showPreview', readme);
    } else if (choice === 'Set the path') {
        await vscode.commands.executeCommand('workbench.action.openSettings', 'karma.path');
    }
}
