import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium, type Page } from 'playwright-core';

// Neither VS Code nor the browser has any business on the network.
const settings = {
    'telemetry.telemetryLevel': 'off',
    'update.mode': 'none',
    'extensions.autoCheckUpdates': false,
    'workbench.enableExperiments': false,
    'chat.disableAIFeatures': true,
    'json.schemaDownload.enable': false,
    'workbench.startupEditor': 'none',
    'workbench.secondarySideBar.defaultVisibility': 'hidden',
    'workbench.hover.delay': 600_000,
    'remote.autoForwardPorts': false,
    'editor.minimap.enabled': false,
    'terminal.integrated.gpuAcceleration': 'off',
};
const browserOptions = [
    '--disable-background-networking',
    '--disable-component-update',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** Installs an extension in a new code-server, opens a folder of files in Chromium, and cleans up after a use. */
export async function withWorkbench(
    vsix: string,
    karma: string,
    files: Record<string, string>,
    use: (page: Page, folder: string, setPath: (path: string) => void) => Promise<void>,
): Promise<void> {
    const home = mkdtempSync(join(tmpdir(), 'karma-vscode-'));
    const [folder, data] = [join(home, 'homework'), join(home, 'data')];
    mkdirSync(folder);
    mkdirSync(join(data, 'User'), { recursive: true });
    mkdirSync(join(data, 'Machine'));
    writeFileSync(join(data, 'User', 'settings.json'), JSON.stringify(settings));
    const setPath = (path: string) => {
        writeFileSync(join(data, 'Machine', 'settings.json'), JSON.stringify({ 'karma.path': path }));
    };
    setPath(karma);
    for (const [name, text] of Object.entries(files)) {
        writeFileSync(join(folder, name), text);
    }

    const env = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_CONFIG_HOME: home, XDG_DATA_HOME: home };
    const options = ['--user-data-dir', data, '--disable-telemetry', '--disable-update-check'];
    execFileSync('code-server', [...options, '--install-extension', vsix], { env, stdio: 'inherit' });

    // A group of its own, so that its helpers end with it.
    const server = spawn(
        'code-server',
        [...options, '--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-workspace-trust', '--disable-proxy'],
        { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] },
    );
    const ended = once(server, 'exit');
    try {
        const address = await addressIn(server.stdout);
        const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium']).toString().trim();
        const browser = await chromium.launch({ executablePath, args: browserOptions });
        const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
        try {
            page.setDefaultTimeout(90_000);
            await page.goto(`${address}/?folder=${folder}`);
            await use(page, folder, setPath);
        } catch (failure) {
            await page.screenshot({ path: 'out/failure.png' });
            throw failure;
        } finally {
            await browser.close();
        }
    } finally {
        if (server.pid !== undefined && server.exitCode === null) {
            process.kill(-server.pid);
        }

        await ended;
        rmSync(home, { recursive: true, maxRetries: 5 });
    }
}

async function addressIn(log: NodeJS.ReadableStream): Promise<string> {
    for await (const line of createInterface(log)) {
        const address = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
        if (address) {
            log.resume();
            return address[0];
        }
    }

    throw new Error('code-server did not start.');
}
