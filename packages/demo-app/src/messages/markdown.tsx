import './markdown.css';
import { Lexer, type MarkedToken, type Token, type Tokens } from 'marked';
import { h, type ComponentChildren, type VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { CodeBlock } from './code-block.tsx';
import { rasterImage } from './media.ts';
import { Picture } from './picture.tsx';

/** The lexer takes quadratic time on some input, so longer text is shown as it is. */
const MAX_MARKDOWN_LENGTH = 60_000;
const MAX_NESTING = 24;
const ENTITIES: Record<string, string> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: '\u00a0',
  ndash: '–',
  mdash: '—',
  hellip: '…',
  copy: '©',
};

export function Markdown({ text }: { text: string }): VNode {
  return useMemo(() => <div class="markdown">{markdownElements(text)}</div>, [text]);
}

/** Builds elements from the lexer's tokens. No HTML is ever parsed: tags in the text stay text. */
function markdownElements(text: string): ComponentChildren {
  if (text.length > MAX_MARKDOWN_LENGTH) return <p>{text}</p>;
  try {
    return elements(Lexer.lex(text, { gfm: true }), 0);
  } catch {
    // Nesting deep enough overflows the lexer's stack.
    return <p>{text}</p>;
  }
}

function elements(tokens: Token[], depth: number): ComponentChildren {
  return tokens.map((token) =>
    depth > MAX_NESTING ? token.raw : element(token as MarkedToken, depth + 1),
  );
}

function element(token: MarkedToken, depth: number): ComponentChildren {
  const inner = 'tokens' in token && token.tokens ? elements(token.tokens, depth) : undefined;
  switch (token.type) {
    case 'space':
    case 'def':
      return null;
    case 'text':
      return inner ?? decodeEntities(token.text);
    case 'escape':
      return token.text;
    case 'paragraph':
      return <p>{inner}</p>;
    case 'heading':
      // The page's own headings take the first two levels.
      return h(`h${Math.min(6, token.depth + 2)}`, null, inner);
    case 'strong':
    case 'em':
    case 'del':
    case 'blockquote':
      return h(token.type, null, inner);
    case 'br':
    case 'hr':
      return h(token.type, null);
    case 'codespan':
      return <code>{token.text}</code>;
    case 'code':
      return <CodeBlock text={token.text} language={token.lang} />;
    case 'list':
      return h(
        token.ordered ? 'ol' : 'ul',
        { start: token.start === '' ? undefined : token.start },
        elements(token.items, depth),
      );
    case 'list_item':
      return <li>{inner}</li>;
    case 'checkbox':
      return token.checked ? '☑ ' : '☐ ';
    case 'table':
      return table(token, depth);
    case 'link':
      return link(token, inner);
    case 'image':
      return image(token);
    case 'html':
      return token.block ? <p>{token.raw.trimEnd()}</p> : token.raw;
  }
}

function table({ header, rows }: Tokens.Table, depth: number): VNode {
  const row = (tag: string, cells: Tokens.TableCell[]): VNode => (
    <tr>{cells.map((cell) => h(tag, { class: cell.align }, elements(cell.tokens, depth)))}</tr>
  );
  return (
    <div class="markdown-table">
      <table>
        <thead>{row('th', header)}</thead>
        <tbody>{rows.map((cells) => row('td', cells))}</tbody>
      </table>
    </div>
  );
}

function link({ href, raw, autolink }: Tokens.Link, inner: ComponentChildren): ComponentChildren {
  if (!/^(?:https?:\/\/|mailto:)/i.test(href)) return raw;
  const address = autolink ? href : decodeEntities(href);
  return (
    <a href={address} title={address} target="_blank" rel="noopener noreferrer">
      {inner}
    </a>
  );
}

function image({ href, text }: Tokens.Image): VNode {
  const picture = href.startsWith('data:') && rasterImage(href);
  if (picture) return <Picture image={picture} description={text} />;
  return (
    <span class="muted">
      [Image, not loaded: {text} {href.slice(0, 300)}]
    </span>
  );
}

function decodeEntities(text: string): string {
  return text.replace(
    /&(?:#(\d{1,7}|x[\da-f]{1,6})|(\w+));/gi,
    (all, code?: string, name?: string) => {
      if (name !== undefined) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] ?? all) : all;
      const point = Number(`0${code ?? ''}`);
      return point > 0 && point <= 0x10ffff ? String.fromCodePoint(point) : all;
    },
  );
}
