import type { Findings } from '../../base/findings.ts';
import type { Steps } from '../../base/steps.ts';
import { joinPath } from '../../fs/path.ts';
import { levelOf, partsOf, type Content } from '../content/block-tree.ts';
import { Damage, orDamage } from '../damage.ts';
import type { Address } from '../encoding/address.ts';
import type { ImageState } from '../store/image-state.ts';
import { nodesBelow, type Entry, type NodeRef } from '../tree/entry.ts';
import { attributesShape } from '../tree/node-format.ts';

const STEP_OBJECTS = 64;

/** Hashes every object, and walks every tree to name the files that damage touches. */
export function* checkObjects(
  { content, nodes, catalog }: ImageState,
  findings: Findings,
): Steps<void> {
  const { index } = content;
  const total = index.count;
  const damaged = new Map<Address, { isReported: boolean }>();
  for (let done = 0; done < total; done++) {
    const record = index.record(done);
    if (!content.isIntact(record)) damaged.set(record.address, { isReported: false });
    if (done % STEP_OBJECTS === 0) yield { phase: 'Checking the objects', done, total };
  }

  const seen = new Uint8Array(total);
  /** Whether the object is yet to be looked into. Throws if it is missing or damaged. */
  function isNew(address: Address): boolean {
    const [number, damage] = [content.numberOf(address), damaged.get(address)];
    if (damage) {
      damage.isReported = true;
      throw content.damage(address, 'does not match its BLAKE3 hash');
    }
    if (seen[number]) return false;
    seen[number] = 1;
    return true;
  }

  function checkContent(part: Content, level: number): void {
    if (!isNew(part.address)) return;
    if (level > 0)
      return partsOf(content, part, level).forEach((one) => checkContent(one, level - 1));
    if (index.range(content.numberOf(part.address)).size === part.size) return;
    throw content.damage(part.address, `is not ${part.size} bytes long`);
  }

  let done = 0;
  for (const { tree, holder } of catalog.trees()) {
    const ahead: { path: string; ref: NodeRef }[] = [];
    const reporting = (path: string, check: () => void): void => {
      const result = orDamage<unknown>(check);
      if (!(result instanceof Damage)) return;
      const message = `${result.problem.message} It belongs to ${JSON.stringify(path)} in ${holder}.`;
      findings.addProblem({ ...result.problem, message });
    };
    const checkEntry = (path: string, entry: Entry): void => {
      const { attributes } = entry.metadata;
      if (entry.type === 'directory') ahead.push({ path, ref: entry.children });
      if (attributes && isNew(attributes)) content.parse(attributes, attributesShape);
      if (entry.type === 'file' && entry.content.size > 0)
        checkContent(entry.content, levelOf(entry.content.size));
    };
    reporting('/', () => {
      if (typeof tree !== 'string' || isNew(tree)) checkEntry('/', nodes.rootOf(tree));
    });
    for (let next = ahead.pop(); next; next = ahead.pop()) {
      const { path, ref } = next;
      reporting(path, () => {
        if (typeof ref === 'string' && !isNew(ref)) return;
        const node = nodes.load(ref);
        if ('slots' in node)
          return nodesBelow(node).forEach((slot) => ahead.push({ path, ref: slot }));
        for (const { name, entry } of node.children) {
          const childPath = joinPath(path, name);
          reporting(childPath, () => checkEntry(childPath, entry));
        }
      });
      yield { phase: 'Checking the trees', done: ++done, total: 0 };
    }
  }

  for (const [address, { isReported }] of damaged) {
    if (!isReported)
      findings.addProblem(content.damage(address, 'does not match its BLAKE3 hash').problem);
  }
}
