import { defineConfig, type Plugin } from 'vite';
import { sourceAliases } from '../../vite.config.ts';

const STRICT_POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src data:";

/** After a visit to `/?csp`, every response has the policy: a worker takes its own from its script. */
const strictPolicyOnRequest: Plugin = {
  name: 'strict-policy-on-request',
  configurePreviewServer({ middlewares }) {
    middlewares.use(({ url, headers }, response, next) => {
      if (url === '/?csp') response.setHeader('Set-Cookie', 'csp=1');
      if (url === '/?csp' || headers.cookie?.includes('csp=1')) {
        response.setHeader('Content-Security-Policy', STRICT_POLICY);
      }
      next();
    });
  },
};

export default defineConfig({
  root: import.meta.dirname,
  plugins: [strictPolicyOnRequest],
  resolve: { alias: sourceAliases },
  worker: { format: 'es' },
});
