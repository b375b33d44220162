/** The design's example, then a use of each other part that loads on demand. */
export async function example(workspace) {
  const chat = await workspace.createContext({ title: 'Fix the build' });

  await chat.files.writeFile('/plan.md', 'Pin the dependency');
  const question = await chat.append({ role: 'user', content: 'Why does it fail?' });
  await chat.files.writeFile('/plan.md', 'Rewrite the import');
  await chat.append({ role: 'assistant', content: 'The import path changed.' });

  const retry = await workspace.fork(question.id);
  const again = await workspace.context(chat.id);
  await workspace.kv.set('theme', 'dark');

  await again.append('Hello '.repeat(1000));
  const { contexts, compression } = await workspace.info();
  const outcome = {
    contexts,
    plan: await retry.files.readFile('/plan.md', 'utf8'),
    history: (await retry.last(64)).map((turn) => turn.value.content),
    theme: await workspace.kv.get('theme'),
    compression,
    handle: await (await again.files.open('/plan.md')).readFile('utf8'),
    image: (await new Response(again.exportHistory()).text()).slice(0, 4),
  };
  await workspace.close();
  return JSON.stringify(outcome);
}
