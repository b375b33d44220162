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
}

/** All that the URL says. Each top-level view has a member here. */
export type Route = WorkspaceRoute;

const ID_KEYS = ['context', 'tip', 'turn', 'compare'] as const;

/** Reads `#/w/NAME?context=1&turn=2`, leaving out whatever makes no sense. */
export function parseRoute(hash: string): Route {
  const [, name, query] = /^#\/w\/([^?]*)\??(.*)$/s.exec(hash) ?? [];
  const route: Route = { view: 'workspace' };
  if (!name) return route;
  route.workspace = decodeName(name);
  const parameters = new URLSearchParams(query);
  for (const key of ID_KEYS) {
    const id = Number(parameters.get(key));
    if (Number.isSafeInteger(id) && id > 0) route[key] = id;
  }
  const search = parameters.get('search');
  if (search) route.search = search;
  if (parameters.get('scope') === 'context') route.scope = 'context';
  return route;
}

export function formatRoute(route: Route): string {
  if (route.workspace === undefined) return '#/';
  const parameters = new URLSearchParams();
  for (const key of [...ID_KEYS, 'search', 'scope'] as const) {
    if (route[key]) parameters.set(key, String(route[key]));
  }
  const query = parameters.toString();
  return `#/w/${encodeURIComponent(route.workspace)}${query && `?${query}`}`;
}

function decodeName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
