export { toBashFs } from './bash-fs.ts';
