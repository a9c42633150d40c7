import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import { findKarma, includeOptions } from './karma';
import { activeProgram } from './program';

export function registerCommands(context: vscode.ExtensionContext): vscode.Disposable[] {
    return [
        vscode.commands.registerCommand('karma.run', () => runInTerminal(context, 'run', [])),
        vscode.commands.registerCommand('karma.profile', () => profile(context)),
        vscode.commands.registerCommand('karma.debug', () =>
            vscode.debug.startDebugging(undefined, { type: 'karma', request: 'launch', name: 'Karma' })),
    ];
}

async function profile(context: vscode.ExtensionContext): Promise<void> {
    const folder = await mkdtemp(join(tmpdir(), 'karma-'));
    try {
        const page = join(folder, 'profile.html');
        const name = await runInTerminal(context, 'profile', ['--html', page]);

        // Where there is no page, the terminal says why.
        const html = await readFile(page, 'utf8').catch(() => undefined);
        if (name && html) {
            const panel = vscode.window.createWebviewPanel('karma', `Profile of ${name}`, vscode.ViewColumn.Beside);
            panel.webview.html = html;
        }
    } finally {
        await rm(folder, { recursive: true });
    }
}

/** Runs a verb on the active program as a task, which needs no shell, and gives the file's name when it has ended. */
async function runInTerminal(
    context: vscode.ExtensionContext,
    verb: string,
    options: string[],
): Promise<string | undefined> {
    const program = await activeProgram();
    const karma = program && await findKarma(context);
    if (!karma) {
        return undefined;
    }

    const machine = program.machine ? ['--machine', program.machine] : [];
    const args = [verb, program.path, ...machine, ...includeOptions(karma), ...options];
    const name = basename(program.path);
    const process = new vscode.ProcessExecution(karma.command, args, { cwd: program.folder, env: karma.env });
    const task = new vscode.Task({ type: 'process' }, vscode.TaskScope.Workspace, `${verb} ${name}`, 'karma', process);
    task.presentationOptions = { focus: true };
    const execution = await vscode.tasks.executeTask(task);
    return new Promise(resolve => {
        const listener = vscode.tasks.onDidEndTask(event => {
            if (event.execution === execution) {
                listener.dispose();
                resolve(name);
            }
        });
    });
}
