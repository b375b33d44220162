import { hasToken, WorkspaceObject } from 'offshoot/edge';

interface Env {
  WORKSPACES: { getByName(name: string): { fetch(request: Request): Promise<Response> } };
  /** Set with `wrangler secret put TOKEN`. While it is missing, nobody gets in. */
  TOKEN?: string;
}

/** One workspace. With many users, check here that the request's user owns the one in its path. */
export class AgentWorkspace extends WorkspaceObject<Env> {
  override authorize(request: Request): boolean {
    return hasToken(request, this.env.TOKEN);
  }
}

export default {
  fetch(request: Request, env: Env): Promise<Response> | Response {
    const [, name] = /^\/workspaces\/([\w-]{1,64})$/.exec(new URL(request.url).pathname) ?? [];
    if (!name) return new Response('Connect to /workspaces/NAME.\n', { status: 404 });
    return env.WORKSPACES.getByName(name).fetch(request);
  },
};
