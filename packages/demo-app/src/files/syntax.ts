import type { Element, Root } from 'hast';
import { common, createLowlight } from 'lowlight';

/** A run of text, and the kind of syntax that it is. */
export interface Token {
  text: string;
  kind?: string;
}

const highlighter = createLowlight(common);
highlighter.registerAlias({ json: ['jsonl', 'ipynb', 'traj'], xml: ['htm', 'vue'], ini: ['env'] });

/** The tokens of each line, or `undefined` if the language is not known. No markup is parsed. */
export function tokenise(text: string, language: string): Token[][] | undefined {
  if (!highlighter.registered(language)) return undefined;
  const lines: Token[][] = [[]];
  const visit = (parent: Root | Element, kind?: string): void => {
    for (const node of parent.children) {
      if (node.type === 'element') {
        const [name] = node.properties.className as string[];
        visit(node, name?.startsWith('hljs-') ? name.slice('hljs-'.length) : undefined);
      } else if (node.type === 'text') {
        node.value.split('\n').forEach((part, at) => {
          if (at > 0) lines.push([]);
          lines.at(-1)?.push({ text: part, kind });
        });
      }
    }
  };
  visit(highlighter.highlight(language, text));
  return lines;
}
