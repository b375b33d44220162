declare module 'cloudflare:workers' {
  export abstract class DurableObject<Env = unknown> {
    protected ctx: import('./runtime.ts').ObjectState;
    protected env: Env;
    constructor(ctx: import('./runtime.ts').ObjectState, env: Env);
  }
}
