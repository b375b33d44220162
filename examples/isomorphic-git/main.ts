import { Buffer } from 'buffer';
import git from 'isomorphic-git';
import type { Context } from 'offshoot';
import { openWorkspace } from 'offshoot/opfs';

// isomorphic-git expects Node's Buffer. Offshoot does not.
Object.assign(globalThis, { Buffer });

const author = { name: 'Agent', email: 'agent@example.com' };
const repositoryOf = ({ files }: Context) => ({ fs: { promises: files }, dir: '/' }) as const;

async function commitPlan(context: Context, plan: string): Promise<void> {
  await context.files.writeFile('/plan.md', plan);
  await git.add({ ...repositoryOf(context), filepath: 'plan.md' });
  await git.commit({ ...repositoryOf(context), author, message: plan });
}

async function show(label: string, context: Context): Promise<void> {
  const branches = await git.listBranches(repositoryOf(context));
  const { length } = await git.log(repositoryOf(context));
  const plan = await context.files.readFile('/plan.md', 'utf8');
  const line = `${label}: "${plan}", commits: ${length}, branches: ${branches.join(' ')}\n`;
  document.getElementById('output')?.append(line);
}

const workspace = await openWorkspace('git-example');
const chat = await workspace.createContext();

await git.init({ ...repositoryOf(chat), defaultBranch: 'main' });
await commitPlan(chat, 'Pin the dependency');
const first = await chat.append('I committed a plan.');

await git.branch({ ...repositoryOf(chat), ref: 'rewrite', checkout: true });
await commitPlan(chat, 'Rewrite the import');
await chat.append('I tried another on a branch.');
await show('On rewrite', chat);

await git.checkout({ ...repositoryOf(chat), ref: 'main' });
await show('On main', chat);

// The repository is files like any others, so a fork has it as it was at that turn.
await show('In a fork', await workspace.fork(first.id));
await workspace.close();
