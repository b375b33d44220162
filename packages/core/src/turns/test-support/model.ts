import { finish } from '../../base/steps.ts';
import { compactStore } from '../compaction.ts';

/** The store's meaning with none of its mechanism. */
export class Model {
  turns = new Map();
  contexts = new Map();
  drafts = new Map();
  last = { turn: 0, context: 0, draft: 0 };

  clone() {
    return Object.assign(new Model(), structuredClone({ ...this }));
  }

  chain(id) {
    return id === 0 ? [] : [...this.chain(this.turns.get(id).parentId), id];
  }

  kept() {
    const tips = [
      ...[...this.contexts.values()].flatMap(({ head, visited }) => [head, ...visited]),
      ...[...this.drafts.values()].map((draft) => draft.parentId),
    ];
    return [...new Set(tips.flatMap((tip) => this.chain(tip)))].sort((a, b) => a - b);
  }

  addContext(head, title = '') {
    this.contexts.set(++this.last.context, { head, title, visited: [] });
  }

  addTurn(parentId, value) {
    this.turns.set(++this.last.turn, { parentId, value });
    return this.last.turn;
  }

  append(contextId, value, parentId) {
    const context = this.contexts.get(contextId);
    context.visited.push(context.head);
    context.head = this.addTurn(parentId ?? context.head, value);
  }

  view() {
    return {
      contexts: [...this.contexts].map(([id, { head, title }]) => ({
        id,
        title,
        turns: this.chain(head).map((turnId) => [turnId, this.turns.get(turnId).value]),
        drafts: [...this.drafts]
          .filter(([, d]) => d.contextId === id)
          .map(([n, d]) => [n, d.parentId, d.text]),
      })),
      kept: this.kept().map((id) => [id, this.turns.get(id).parentId, this.turns.get(id).value]),
    };
  }
}

/** What `Model.view` gives, read from a store. */
export function viewOf(store, highestTurnId = 500) {
  const kept = [];
  const { turns, unreachableTurns } = store.info();
  for (let id = 1; kept.length < turns - unreachableTurns && id <= highestTurnId; id++) {
    try {
      const { parentId, value } = store.turn(id);
      kept.push([id, parentId, value]);
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
    }
  }
  const contexts = store.contexts().map(({ id, title }) => ({
    id,
    title,
    turns: store.last(id, Infinity, { tombstones: true }).map((turn) => [turn.id, turn.value]),
    drafts: store.drafts(id).map((draft) => [draft.id, draft.parentId, draft.text]),
  }));
  return { contexts, kept };
}

/** Draws one valid operation, as what it does to a store and to the model. */
export function drawOperation(model: Model, random) {
  const pick = (items) => items[random.below(items.length)];
  const contextId = pick([...model.contexts.keys(), ...model.contexts.keys(), undefined]);
  const turnId = pick([...model.kept(), undefined]);
  const draftId = pick([...model.drafts.keys(), undefined]);
  const value = { text: `text ${random.below(12)} `.repeat(1 + random.below(3) * 40) };
  const key = `key ${random.below(1e9)}`;
  const choices = [[(s) => s.createContext({ title: key }), (m) => m.addContext(0, key)]];
  if (contextId) {
    const append = [(s) => s.append(contextId, value), (m) => m.append(contextId, value)];
    choices.push(
      append,
      append,
      append,
      [(s) => s.append(contextId, value, { idempotencyKey: key }), append[1]],
      [(s) => s.batch(() => [1, 2].map(() => append[0](s))), (m) => [1, 2].map(() => append[1](m))],
      [
        (s) => s.append(contextId, value, { parentId: turnId ?? 0 }),
        (m) => m.append(contextId, value, turnId ?? 0),
      ],
      [(s) => s.renameContext(contextId, key), (m) => (m.contexts.get(contextId).title = key)],
      [
        (s) => s.deleteContext(contextId),
        (m) => {
          m.contexts.delete(contextId);
          for (const [id, draft] of m.drafts)
            if (draft.contextId === contextId) m.drafts.delete(id);
        },
      ],
      [
        (s) => s.createDraft(contextId),
        (m) =>
          m.drafts.set(++m.last.draft, {
            contextId,
            parentId: m.contexts.get(contextId).head,
            text: '',
          }),
      ],
      [(s) => finish(compactStore(s.engine, {})), () => undefined],
    );
  }
  if (turnId) {
    choices.push(
      [(s) => s.fork(turnId), (m) => m.addContext(turnId)],
      [
        (s) => s.edit(turnId, value),
        (m) => m.addContext(m.addTurn(m.turns.get(turnId).parentId, value)),
      ],
      [(s) => s.patch(turnId, value), (m) => (m.turns.get(turnId).value = value)],
      [(s) => s.tombstone(turnId), (m) => (m.turns.get(turnId).value = undefined)],
    );
  }
  if (draftId) {
    const { contextId: owner, parentId, text } = model.drafts.get(draftId);
    choices.push(
      [(s) => s.appendToDraft(draftId, key), (m) => (m.drafts.get(draftId).text += key)],
      [(s) => s.discardDraft(draftId), (m) => m.drafts.delete(draftId)],
      [
        (s) => s.sealDraft(draftId),
        (m) => [m.append(owner, text, parentId), m.drafts.delete(draftId)],
      ],
    );
  }
  const [onStore, onModel] = pick(choices);
  return { onStore, onModel };
}
