import { MIB } from '../../base/limits.ts';
import { runSteps } from '../../base/steps.ts';
import { MAX_U32, checkDurability, invalid, wholeNumber } from '../../base/arguments.ts';
import { loadCodecs } from '../../codec/codecs.ts';
import type { Device } from '../../device/device.ts';
import { GuardedDevice } from '../../device/guarded-device.ts';
import { MemoryDevice } from '../../device/memory-device.ts';
import { NO_ADDRESS } from '../encoding/address.ts';
import { emptyRoot } from '../tree/entry.ts';
import type { OrbitalOptions, OrbitalUser } from '../types.ts';
import { MAIN } from './catalog.ts';
import { startLog } from './checkpoints.ts';
import { createComponents, type Components } from './image-state.ts';
import { load, type Loaded } from './load.ts';
import { MIN_LIMIT_BYTES } from './size-limit.ts';
import { Store } from './store.ts';
import { isUnformatted, writeBlankHeader } from './superblock.ts';

export const DEFAULT_NAME = 'The Orbital image';
export const DEFAULT_CACHE_BYTES = 32 * MIB;

export function checkUser(user: OrbitalUser): Required<OrbitalUser> {
  const idOf = (what: string, id: unknown): number => wholeNumber(what, id, MAX_U32);
  const { uid, gid, groups = [] } = { ...user };
  if (!Array.isArray(groups)) throw invalid('`groups`', 'an array', groups);
  return {
    uid: idOf('`uid`', uid),
    gid: idOf('`gid`', gid),
    groups: groups.map((group) => idOf('A group', group)),
  };
}

export function settingsOf(options: OrbitalOptions): Required<OrbitalOptions> {
  const {
    name = DEFAULT_NAME,
    readOnly = false,
    durability = 'strict',
    maxBytes = Infinity,
  } = options;
  checkDurability(durability);
  if (maxBytes !== Infinity && wholeNumber('`maxBytes`', maxBytes) < MIN_LIMIT_BYTES) {
    throw invalid('`maxBytes`', `at least ${MIN_LIMIT_BYTES}`, maxBytes);
  }
  const cacheBytes = wholeNumber('`cacheBytes`', options.cacheBytes ?? DEFAULT_CACHE_BYTES);
  const user = checkUser(options.user ?? { uid: 0, gid: 0 });
  return { name, readOnly, durability, maxBytes, cacheBytes, user };
}

function format(components: Components, owner: OrbitalUser): Loaded {
  const { blocks, content, nodes, catalog } = components;
  writeBlankHeader(blocks);
  catalog.branches.set(MAIN, nodes.store(emptyRoot(owner)));
  content.packer.drain();
  const nothing = { tip: { sequence: 0, hash: NO_ADDRESS }, frames: 0, generation: 0 };
  return {
    state: { ...components, ...startLog(components, content.index, nothing) },
    problems: [],
  };
}

/** Memory in place of an empty device that may not be written. Closing it closes that device. */
function standInFor(device: Device): Device {
  return new GuardedDevice(new MemoryDevice(), {
    name: DEFAULT_NAME,
    onClose: () => device.close(),
  });
}

export async function openStore(
  device: Device,
  settings: Required<OrbitalOptions>,
): Promise<Store> {
  const { name, readOnly, durability, maxBytes, cacheBytes, user } = settings;
  const codecs = await loadCodecs();
  const isNew = isUnformatted(device);
  const components = createComponents(
    isNew && readOnly ? standInFor(device) : device,
    name,
    codecs,
    cacheBytes,
  );
  const loaded = isNew ? format(components, user) : await runSteps(load(components));
  return new Store(loaded, { readOnly, isStrict: durability === 'strict', maxBytes });
}
