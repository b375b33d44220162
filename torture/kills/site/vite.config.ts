import { defineConfig } from 'vite';
import benchConfig from '../../../bench/site/vite.config.ts';

// The benchmark's headers also give shared memory, through which a dying worker's last report gets out.
export default defineConfig({ ...benchConfig, root: import.meta.dirname });
