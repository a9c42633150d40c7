import * as vscode from 'vscode';
import { registerCommands } from './commands';
import { registerDebugger } from './debugger';
import { restartLanguageServer, stopLanguageServer } from './language';

export async function activate(context: vscode.ExtensionContext): Promise<void> {
    context.subscriptions.push(
        ...registerCommands(context),
        ...registerDebugger(context),
        vscode.workspace.onDidChangeConfiguration(async change => {
            if (change.affectsConfiguration('karma')) {
                await restartLanguageServer(context);
            }
        }),
    );
    await restartLanguageServer(context);
}

export const deactivate = stopLanguageServer;
