import './code-block.css';
import type { VNode } from 'preact';
import { Button } from '../ui/button.tsx';
import { attempt, toast } from '../ui/toasts.tsx';
import type { TextPart } from './message.ts';

/** Colour codes and other terminal controls, which tool output is full of. */
const TERMINAL_CODES = new RegExp(`${String.fromCharCode(27)}\\[[\\d;?]*[A-Za-z]`, 'g');
const MAX_COLOURED_LINES = 2000;

export function withoutTerminalCodes(text: string): string {
  return text.replace(TERMINAL_CODES, '');
}

export function copyText(text: string): void {
  attempt(navigator.clipboard.writeText(text).then(() => toast('Copied')));
}

type CodeBlockProps = Pick<TextPart, 'text' | 'whole' | 'language'>;

export function CodeBlock({ text, whole = text, language }: CodeBlockProps): VNode {
  const shown = withoutTerminalCodes(text);
  const lines = language === 'diff' ? shown.split(/^/m) : [];
  return (
    <div class="code-block" data-language={language}>
      <pre>
        {lines.length === 0 || lines.length > MAX_COLOURED_LINES
          ? shown
          : lines.map((line, index) => (
              <span key={index} data-change={/^[+-]/.exec(line)?.[0]}>
                {line}
              </span>
            ))}
      </pre>
      <Button icon="copy" label="Copy" look="plain" onClick={() => copyText(whole)} />
    </div>
  );
}
