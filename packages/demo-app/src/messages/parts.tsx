import './parts.css';
import type { VNode } from 'preact';
import { Icon } from '../ui/icon.tsx';
import { CodeBlock } from './code-block.tsx';
import { Markdown } from './markdown.tsx';
import type { Part, ToolPart } from './message.ts';
import { Picture } from './picture.tsx';
import { namedArguments } from './plain-parts.ts';

export function Parts({ parts }: { parts: readonly Part[] }): VNode {
  const shown = parts.filter((part) => !('text' in part) || /\S/.test(part.text));
  return (
    <div class="parts">
      {shown.map((part, index) => (
        <PartView key={index} part={part} />
      ))}
      {shown.length === 0 && <p class="parts-empty">Empty</p>}
    </div>
  );
}

function PartView({ part }: { part: Part }): VNode {
  switch (part.kind) {
    case 'prose':
      return <Markdown text={part.text} />;
    case 'code':
      return <CodeBlock text={part.text} whole={part.whole} language={part.language} />;
    case 'reasoning':
      return (
        <div class="reasoning">
          <span class="reasoning-label">Reasoning</span>
          <Markdown text={part.text} />
        </div>
      );
    case 'call':
    case 'result':
      return <Tool part={part} />;
    case 'image':
      return <Picture image={part} />;
    case 'attachment':
      return (
        <p class="attachment">
          <Icon name="file" />
          <span>
            {part.label} <span class="mono muted">{part.detail}</span>
          </span>
        </p>
      );
  }
}

function Tool({ part }: { part: ToolPart }): VNode {
  const isCall = part.kind === 'call';
  const [first] = part.parts;
  const named = isCall && first?.kind === 'code' ? namedArguments(first.text) : undefined;
  return (
    <div class="tool">
      <div class="tool-heading">
        <Icon name={isCall ? 'terminal' : 'result'} size={14} />
        <span class="muted">{isCall ? 'Call' : 'Result'}</span>
        <strong class="mono truncate">{part.name}</strong>
        {part.failed && <span class="badge danger">Failed</span>}
        <span class="tool-id mono muted truncate push-right">{part.callId}</span>
      </div>
      {named ? (
        <dl class="facts mono">
          {named.flatMap(([name, value]) => [<dt>{name}</dt>, <dd>{value}</dd>])}
        </dl>
      ) : (
        <Parts parts={part.parts} />
      )}
    </div>
  );
}
