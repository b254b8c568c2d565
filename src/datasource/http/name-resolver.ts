import type { LookupAddress } from 'node:dns';
import type { LookupFunction } from 'node:net';
import { text } from 'node:stream/consumers';
import { spawnChild, type Child } from '../../foundation/child-process.js';

const LOOK_UP = `require('node:dns').lookup(process.argv[1], { all: true }, (error, addresses) =>
  console.log(JSON.stringify({ code: error?.code, addresses })));`;

/**
 * Asks the system's resolver, once for each name, from a child process. Nothing can interrupt that call, and Node
 * would wait for it before exiting, so a name server that is down would hold up a quit.
 */
export class NameResolver {
  private readonly known = new Map<string, LookupAddress[]>();
  private readonly children = new Set<Child>();

  /** For a socket's options. */
  readonly lookup: LookupFunction = (name, { all }, answer) => {
    this.resolve(name).then(
      (addresses) => (all ? answer(null, addresses) : answer(null, addresses[0]!.address, addresses[0]!.family)),
      (error: unknown) => answer(error as Error, []),
    );
  };

  close(): void {
    for (const child of this.children) child.kill();
  }

  private async resolve(name: string): Promise<LookupAddress[]> {
    if (this.known.has(name)) return this.known.get(name)!;
    const child = spawnChild(process.execPath, ['-e', LOOK_UP, '--', name], { stdio: ['ignore', 'pipe', 'ignore'] });
    this.children.add(child);
    const output = await text(child.pipes[1]!).finally(() => this.children.delete(child));
    const report = JSON.parse(/^\{.*/m.exec(output)?.[0] ?? '{}') as { code?: string; addresses?: LookupAddress[] };
    if (!report.addresses?.length) {
      const code = report.code === 'ENOTFOUND' ? report.code : 'EAI_AGAIN';
      throw Object.assign(new Error(`cannot look up ${name}`), { code });
    }
    this.known.set(name, report.addresses);
    return report.addresses;
  }
}
