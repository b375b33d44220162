import { POSIX_CAPABILITIES } from '../fs/capabilities.ts';
import type { Driver, DriverWriter } from '../fs/driver.ts';
import type { Capabilities } from '../fs/file-system.ts';
import { compareNames, nameOf } from '../fs/path.ts';
import { readExtents } from './extents.ts';
import type { Inode } from './inode.ts';
import type { Tree } from './tree.ts';

const CAPABILITIES: Readonly<Capabilities> = /* @__PURE__ */ Object.freeze({
  ...POSIX_CAPABILITIES,
  implicitParents: true,
});

/** `getTree` throws once the files are gone. */
export function treeDriver(getTree: () => Tree, writer?: DriverWriter): Driver {
  const at = (path: string): Inode => getTree().get(path) as Inode;
  return {
    capabilities: CAPABILITIES,
    writer,
    lookup(path) {
      const tree = getTree();
      const inode = tree.get(path);
      return inode && tree.stat(inode);
    },
    list(path) {
      const tree = getTree();
      const entries = tree
        .childrenOf(path)
        .map((child) => Object.assign(tree.stat(at(child)), { name: nameOf(child) }));
      return entries.sort((a, b) => compareNames(a.name, b.name));
    },
    read: (path, into, position) => readExtents(at(path).extents, into, position),
    readlink: (path) => at(path).target,
  };
}
