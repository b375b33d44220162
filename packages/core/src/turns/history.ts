// Reads along one chain of turns.
import { countOrAll, wholeNumber } from '../base/arguments.ts';
import { OffshootError } from '../base/errors.ts';
import type { Engine } from './engine.ts';
import { findContext, findTurn } from './lookup.ts';
import { checkReadOptions } from './turn-reader.ts';
import type { ReadOptions, Turn } from './types.ts';

/** Up to `limit` visible turns from `last` back, none above `firstDepth`, oldest first. */
function walkBack(
  engine: Engine,
  last: number,
  limit: number,
  options: ReadOptions,
  firstDepth = 0,
): Turn[] {
  const { reader, state } = engine;
  const { tree, files } = state.tables;
  const walked = [files.log, files.pack];
  const turns: Turn[] = [];
  checkReadOptions(options);
  for (const file of walked) file.setWalkingBack(true);
  try {
    for (
      let row = last;
      tree.lengthOf(row) > firstDepth && turns.length < limit;
      row = tree.parentOf(row)
    ) {
      if (!reader.isHidden(row, options)) turns.push(reader.turn(row, options));
    }
  } finally {
    for (const file of walked) file.setWalkingBack(false);
  }
  return turns.reverse();
}

export function lastTurns(
  engine: Engine,
  contextId: number,
  limit: number,
  options: ReadOptions,
): Turn[] {
  const { head } = findContext(engine.state.tables, contextId);
  return walkBack(engine, head, countOrAll('`limit`', limit), options);
}

/** The cursor may be on a branch that the head has left, so that paging survives a regeneration. */
export function turnsBefore(
  engine: Engine,
  contextId: number,
  turnId: number,
  limit: number,
  options: ReadOptions,
): Turn[] {
  const { tables } = engine.state;
  const { head, leftTips } = findContext(tables, contextId);
  const row = findTurn(tables, turnId);
  if (![head, ...leftTips].some((tip) => tables.tree.leadsTo(row, tip))) {
    throw new OffshootError('ENOENT', `Turn ${turnId} is not in context ${contextId}.`);
  }
  return walkBack(engine, tables.tree.parentOf(row), countOrAll('`limit`', limit), options);
}

export function turnsInRange(
  engine: Engine,
  contextId: number,
  startDepth: number,
  limit: number,
  options: ReadOptions,
): Turn[] {
  const { tables } = engine.state;
  const endDepth = wholeNumber('`startDepth`', startDepth) + countOrAll('`limit`', limit);
  const last = tables.tree.ancestor(findContext(tables, contextId).head, endDepth);
  return walkBack(engine, last, Infinity, options, startDepth);
}

/** Fixes the head and the patches now, and reads each turn when it is asked for. */
export function replay(
  engine: Engine,
  contextId: number,
  options: ReadOptions,
): Generator<Turn, void> {
  const { tables } = engine.state;
  const { head } = findContext(tables, contextId);
  checkReadOptions(options);
  const fixed = { ...options, asOf: Math.min(options.asOf ?? Infinity, tables.highestIds.patch) };
  return replayTo(engine, tables.tree.idOf(head), tables.tree.lengthOf(head), fixed);
}

function* replayTo(
  engine: Engine,
  headId: number,
  length: number,
  options: ReadOptions,
): Generator<Turn, void> {
  const { state, reader } = engine;
  for (let depth = 0; depth < length; depth++) {
    // Rows are looked up afresh, since compaction renumbers them.
    const row = state.tables.tree.ancestor(findTurn(state.tables, headId), depth + 1);
    if (!reader.isHidden(row, options)) yield reader.turn(row, options, false);
  }
}
