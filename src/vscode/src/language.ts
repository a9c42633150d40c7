import * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { findKarma, includeOptions, languages } from './karma';

const schemes = ['file', 'untitled'];

let client: LanguageClient | undefined;

// Settings change with every key that is typed into them, and each change must see the last one's server.
let restarted = Promise.resolve();

export function restartLanguageServer(context: vscode.ExtensionContext): Promise<void> {
    return (restarted = restarted.then(stopLanguageServer).then(() => start(context)).catch(console.error));
}

export async function stopLanguageServer(): Promise<void> {
    const running = client;
    client = undefined;
    await running?.dispose().catch(console.error);
}

/** The paths of the programs that a file is part of: the outermost files that include it, or else itself. */
export async function programsWith(document: vscode.TextDocument): Promise<string[]> {
    await restarted;
    const textDocument = client?.code2ProtocolConverter.asTextDocumentIdentifier(document);
    const found = await client?.sendRequest<string[]>('karma/programs', { textDocument }).catch(() => undefined);
    return found ?? [document.uri.fsPath];
}

async function start(context: vscode.ExtensionContext): Promise<void> {
    const karma = await findKarma(context);
    if (karma) {
        const options = { env: { ...process.env, ...karma.env } };
        client = new LanguageClient(
            'karma',
            'Karma',
            { command: karma.command, args: ['lsp', ...includeOptions(karma)], options },
            { documentSelector: languages.flatMap(language => schemes.map(scheme => ({ language, scheme }))) },
        );
        await client.start();
    }
}
