/** A place in a workspace. What is left out takes a default. */
export interface WorkspaceRoute {
  view: 'workspace';
  workspace?: string;
  context?: number;
  /** The last turn of the branch on show, if that is not the context's head. */
  tip?: number;
  /** The selected turn's id. */
  turn?: number;
  /** The context shown beside this one. */
  compare?: number;
  search?: string;
  /** Narrows the search to the open context. */
  scope?: 'context';
  /** Shows the files of the selected turn, or what changed in them. */
  files?: 'tree' | 'changes';
  /** The turn that changes count from, if not the selected one's parent. */
  since?: number;
  path?: string;
  terminal?: 'open';
}

/** A place in the inspector. */
export interface ImageRoute {
  view: 'image';
  image?: string;
  /** The image is a file that is read in place, and not one that the browser stores. */
  dropped?: 'yes';
  tab?: string;
  path?: string;
  search?: string;
  /** The layer or snapshot on show, and the one that it is compared with. */
  version?: number;
  since?: number;
  /** A byte of the image. */
  offset?: number;
  /** The selected key, tool call or log entry. */
  item?: string;
}

/** All that the URL says. Each top-level view has a member here. */
export type Route = WorkspaceRoute | ImageRoute;

type Reader = (text: string) => unknown;

const from =
  (least: number): Reader =>
  (text) =>
    /^\d{1,15}$/.test(text) && Number(text) >= least ? Number(text) : undefined;
const oneOf =
  (...words: string[]): Reader =>
  (text) =>
    words.find((word) => word === text);
const anyText: Reader = (text) => text;
/** A URL cannot hold the lone surrogates of a name that is not UTF-8, so a path is escaped as in JSON. */
const path: Reader = (text) => {
  try {
    return JSON.parse(`"${text}"`) as string;
  } catch {
    return undefined;
  }
};

const id = from(1);
const PARAMETERS: Record<Route['view'], Record<string, Reader>> = {
  workspace: {
    ...{ context: id, tip: id, turn: id, compare: id, search: anyText, scope: oneOf('context') },
    ...{ files: oneOf('tree', 'changes'), since: id, path, terminal: oneOf('open') },
  },
  image: {
    ...{ dropped: oneOf('yes'), tab: anyText, path, search: anyText, item: anyText },
    ...{ version: from(0), since: from(0), offset: from(0) },
  },
};

/** Reads `#/w/NAME?context=1&turn=2` or `#/i/NAME?path=/a`, leaving out whatever makes no sense. */
export function parseRoute(hash: string): Route {
  const [, letter, name, query] = /^#\/([wi])\/([^?]*)\??(.*)$/s.exec(hash) ?? [];
  const view = letter === 'i' ? 'image' : 'workspace';
  if (!name) return { view };
  const parameters = new URLSearchParams(query);
  const values = Object.entries(PARAMETERS[view]).flatMap(([key, read]) => {
    const text = parameters.get(key);
    return text ? [[key, read(text)] as const] : [];
  });
  return { ...Object.fromEntries(values), view, [view]: decodeName(name) };
}

export function formatRoute(route: Route): string {
  const [letter, name] = route.view === 'image' ? ['i', route.image] : ['w', route.workspace];
  if (name === undefined) return route.view === 'image' ? '#/i/' : '#/';
  const values = new Map<string, string | number | undefined>(Object.entries(route));
  const parameters = new URLSearchParams();
  for (const key of Object.keys(PARAMETERS[route.view])) {
    const text = String(values.get(key) ?? '');
    if (text) parameters.set(key, key === 'path' ? JSON.stringify(text).slice(1, -1) : text);
  }
  const query = parameters.toString().replaceAll('%2F', '/');
  return `#/${letter}/${encodeURIComponent(name.toWellFormed())}${query && `?${query}`}`;
}

function decodeName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
