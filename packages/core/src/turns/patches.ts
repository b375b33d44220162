import { toHex } from '../base/bytes.ts';
import type { Engine } from './engine.ts';
import { findTurn, nextId } from './lookup.ts';
import type { Payload } from './payload.ts';
import type { PatchNote } from './tables/note.ts';
import type { Tables } from './tables/tables.ts';
import type { Patch } from './types.ts';

function describePatch({ seq, turnId, payload, createdAt }: PatchNote): Patch {
  return payload ? { seq, turnId, hash: payload.hash, createdAt } : { seq, turnId, createdAt };
}

/** Without a payload, the patch is a tombstone. */
export function addPatch(engine: Engine, turnId: number, payload?: Payload): Patch {
  return engine.state.write((tables) => {
    findTurn(tables, turnId);
    const note: PatchNote = {
      kind: 'patch',
      seq: nextId(tables, 'patch'),
      turnId,
      createdAt: Date.now(),
    };
    if (payload) {
      tables.blobs.put(payload.hash, payload.bytes, engine.compress);
      note.payload = {
        hash: toHex(payload.hash),
        codec: payload.codec,
        size: payload.bytes.length,
      };
    }
    tables.notes.add(note);
    engine.state.announce({ kind: 'patch', turnId });
    return describePatch(note);
  });
}

export function listPatches(tables: Tables, turnId: number): Patch[] {
  findTurn(tables, turnId);
  return (tables.notes.patches.get(turnId) ?? []).map(describePatch);
}
