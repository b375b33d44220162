import { isList, isObject, type JsonObject, type Message } from './conversation.ts';
import type { Item } from './json-parser.ts';
import { checkMessageLimits } from './message-limits.ts';
import { timeOf } from './message-shape.ts';
import { quote, refusal } from './refusal.ts';

interface TreeNode {
  id: string;
  source: JsonObject;
  /** Its position in its parent's `children`. */
  rank: number;
  /** The node that lists it as a child, which stands in if it has no `parent` key. */
  listedBy?: string;
  children: TreeNode[];
  /** The index of the nearest message above it; undefined until the walk gets there. */
  above?: number;
}

type PlaceOf = Item['placeOf'];

/** Whether this is the `mapping` of a ChatGPT conversation: nodes by their ids. */
export function isChatGptMapping(mapping: unknown): mapping is JsonObject {
  if (!isObject(mapping)) return false;
  const nodes = Object.values(mapping);
  return nodes.length === 0 || nodes.some((node) => isObject(node) && 'message' in node);
}

/**
 * Lists a mapping's messages depth first, so that each branch is in one piece and older ones come
 * first. A node with no message is passed over. Yields after each node, to let the caller pause.
 */
export function* readChatGptTree(
  mapping: JsonObject,
  startedAt: number | undefined,
  placeOf: PlaceOf,
): Generator<undefined, Message[]> {
  const nodes = yield* listNodes(mapping, placeOf);
  const roots = yield* linkNodes(nodes, placeOf);
  const messages: Message[] = [];
  // A stack of our own, since a chain can be far deeper than the call stack.
  const stack = roots.reverse();
  for (let node = stack.pop(); node; node = stack.pop()) {
    const { message } = node.source;
    let above = (node.above ??= -1);
    if (isObject(message)) {
      checkMessageLimits(message, placeOf(node.source));
      const createdAt = timeOf(message) ?? messages[above]?.createdAt ?? startedAt;
      above = messages.push({ parent: above, value: message, createdAt }) - 1;
    }
    for (const child of node.children.sort((a, b) => a.rank - b.rank).reverse()) {
      child.above = above;
      stack.push(child);
    }
    yield;
  }
  for (const { id, source, above } of nodes.values()) {
    if (above !== undefined) continue;
    throw refusal(placeOf(source), `the parents of node ${quote(id)} form a cycle, with no root.`);
  }
  return messages;
}

function* listNodes(
  mapping: JsonObject,
  placeOf: PlaceOf,
): Generator<undefined, Map<string, TreeNode>> {
  const nodes = new Map<string, TreeNode>();
  for (const id of Object.keys(mapping)) {
    const source = mapping[id];
    if (!isObject(source)) throw refusal(placeOf(mapping), `node ${quote(id)} is not an object.`);
    if (source.message != null && !isObject(source.message)) {
      throw refusal(placeOf(source), `the message of node ${quote(id)} is not an object.`);
    }
    nodes.set(id, { id, source, rank: Number.MAX_SAFE_INTEGER, children: [] });
    yield;
  }
  return nodes;
}

/** Fills in each node's children, and returns the roots. `parent` decides; `children` only orders. */
function* linkNodes(
  nodes: Map<string, TreeNode>,
  placeOf: PlaceOf,
): Generator<undefined, TreeNode[]> {
  for (const { id, source } of nodes.values()) {
    for (const [rank, childId] of (isList(source.children) ? source.children : []).entries()) {
      const child = nodes.get(idOf(childId));
      if (child) Object.assign(child, { rank, listedBy: id });
    }
    yield;
  }
  const roots: TreeNode[] = [];
  for (const node of nodes.values()) {
    const parentId = 'parent' in node.source ? node.source.parent : node.listedBy;
    const siblings = parentId == null ? roots : nodes.get(idOf(parentId))?.children;
    if (!siblings) {
      throw refusal(
        placeOf(node.source),
        `the parent of node ${quote(node.id)}, ${quote(idOf(parentId))}, is missing from the conversation.`,
      );
    }
    siblings.push(node);
    yield;
  }
  return roots;
}

function idOf(value: unknown): string {
  return isObject(value) || isList(value) ? '(object)' : String(value);
}
