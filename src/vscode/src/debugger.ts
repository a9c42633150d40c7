import * as vscode from 'vscode';
import { findKarma } from './karma';
import { activeProgram } from './program';

export function registerDebugger(context: vscode.ExtensionContext): vscode.Disposable[] {
    return [
        vscode.debug.registerDebugConfigurationProvider('karma', {
            async resolveDebugConfiguration(folder, given) {
                const karma = await findKarma(context);
                const configuration = given.program === undefined ? await forActiveProgram(given) : given;
                return karma && configuration && { cwd: folder?.uri.fsPath, include: karma.include, ...configuration };
            },
        }),
        vscode.debug.registerDebugAdapterDescriptorFactory('karma', {
            async createDebugAdapterDescriptor() {
                const karma = await findKarma(context);
                return karma && new vscode.DebugAdapterExecutable(karma.command, ['dap'], { env: karma.env });
            },
        }),
    ];
}

// F5 with no launch file. The console is where the program's output appears and its input is typed.
async function forActiveProgram(given: vscode.DebugConfiguration): Promise<vscode.DebugConfiguration | undefined> {
    const program = await activeProgram();
    return program && {
        ...given,
        type: 'karma',
        request: 'launch',
        name: 'Karma',
        program: program.path,
        machine: program.machine,
        internalConsoleOptions: 'openOnSessionStart',
    };
}
