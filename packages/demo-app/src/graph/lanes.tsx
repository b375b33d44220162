import type { VNode } from 'preact';
import type { Role } from '../messages/message.ts';
import type { GraphRow } from './layout.ts';

export const ROW_HEIGHT = 26;
const LANE_WIDTH = 16;
const MIDDLE = ROW_HEIGHT / 2;

const xOf = (lane: number): number => (lane + 0.5) * LANE_WIDTH;

/** One row's slice of the drawing. */
export function Lanes({ row, role = 'other' }: { row: GraphRow; role?: Role }): VNode {
  const { kind, passing, forks, above, below } = row;
  const x = xOf(passing.length);
  const from = forks ? x - LANE_WIDTH : x;
  return (
    <svg
      class="lanes"
      data-kind={kind}
      width={x + LANE_WIDTH / 2}
      height={ROW_HEIGHT}
      aria-hidden="true"
    >
      {passing.map((stroke, lane) => (
        <path key={lane} class={stroke} d={`M${xOf(lane)} 0v${ROW_HEIGHT}`} />
      ))}
      {above && <path class={`own ${above}`} d={`M${from} 0Q${from} ${MIDDLE} ${x} ${MIDDLE}`} />}
      {below && <path class={`own ${below}`} d={`M${x} ${MIDDLE}V${ROW_HEIGHT}`} />}
      {kind === 'turn' && <circle data-role={role} cx={x} cy={MIDDLE} r={4.5} />}
    </svg>
  );
}
