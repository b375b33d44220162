import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import example from '../../../../examples/edge/wrangler.json' with { type: 'json' };

export const TOKEN = 'open-sesame';

const BINARY = createRequire(import.meta.url)('workerd').default;
const CLASSES = { WORKSPACES: 'AgentWorkspace', PROBES: 'Probe', UNGUARDED: 'WorkspaceObject' };

// The service called "internet" is where a worker's own requests go. It allows no address.
const configOf = (modules: string[]) => `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "internet", network = (allow = [])),
    (name = "disk", disk = (path = "data", writable = true)),
    (name = "main", worker = (
      modules = [${modules.map((name) => `(name = "${name}", esModule = embed "${name}")`)}],
      compatibilityDate = "${example.compatibility_date}",
      globalOutbound = "internet",
      bindings = [
        (name = "TOKEN", text = "${TOKEN}"),
        ${Object.entries(CLASSES).map(([name, type]) => `(name = "${name}", durableObjectNamespace = "${type}")`)}
      ],
      durableObjectNamespaces = [
        ${Object.values(CLASSES).map((type) => `(className = "${type}", uniqueKey = "${type}", enableSql = true)`)}
      ],
      durableObjectStorage = (localDisk = "disk"),
    )),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`;

/** The real runtime on loopback, running worker.ts. */
export async function startWorkerd() {
  const folder = mkdtempSync(join(tmpdir(), 'offshoot-workerd-'));
  const { output } = await build({
    input: fileURLToPath(new URL('worker.ts', import.meta.url)),
    external: /^(?:node|cloudflare):/,
    platform: 'neutral',
    resolve: { mainFields: ['module', 'main'] },
    logLevel: 'silent',
    output: { dir: folder },
  });
  const chunks = output
    .filter((file) => file.type === 'chunk')
    .toSorted((a, b) => +b.isEntry - +a.isEntry);
  writeFileSync(join(folder, 'config.capnp'), configOf(chunks.map(({ fileName }) => fileName)));
  mkdirSync(join(folder, 'data'));

  let child;
  let port = 0;
  async function start() {
    const args = [
      'serve',
      'config.capnp',
      '--control-fd=3',
      `--socket-addr=http=127.0.0.1:${port}`,
    ];
    child = spawn(BINARY, args, { cwd: folder, stdio: ['ignore', 'inherit', 'inherit', 'pipe'] });
    for await (const line of createInterface(child.stdio[3]))
      return void (port = JSON.parse(line).port);
    throw new Error('workerd did not start.');
  }
  async function kill() {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }
  await start();
  return {
    url: (path: string) => `http://127.0.0.1:${port}${path}`,
    restart: () => kill().then(start),
    stop: () => kill().then(() => rmSync(folder, { recursive: true })),
  };
}
