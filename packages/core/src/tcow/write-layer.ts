import { toHex } from '../base/bytes.ts';
import { assert } from '../base/errors.ts';
import { KIB } from '../base/limits.ts';
import type { Steps } from '../base/steps.ts';
import type { Sha256Codecs } from '../codec/sha256.ts';
import type { Device } from '../device/device.ts';
import { writeTar, type TarMember } from '../tar/write-tar.ts';
import { tarMemberOf, type LayerPlan } from './plan-layer.ts';

export type Write = Device['write'];

/** Even if it is all headers, this much is encoded within a slice or two. */
const STEP_BYTES = 256 * KIB;

function* membersOf(plan: LayerPlan): Generator<TarMember, void> {
  for (const planned of plan.members) yield tarMemberOf(planned);
}

/** Streams a layer to `offset`, and returns its digest. */
export function* writeLayer(
  write: Write,
  plan: LayerPlan,
  offset: number,
  codecs: Sha256Codecs,
): Steps<string> {
  const hash = codecs.startSha256();
  let done = 0;
  for (const chunk of writeTar(membersOf(plan), STEP_BYTES)) {
    assert(done + chunk.length <= plan.size, 'a layer to fit its plan');
    hash.update(chunk);
    write(chunk, offset + done);
    done += chunk.length;
    yield { phase: 'Writing', done, total: plan.size };
  }
  assert(done === plan.size, 'a layer to fill its plan');
  return toHex(hash.digest());
}
