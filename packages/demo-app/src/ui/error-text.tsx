import type { VNode } from 'preact';

/** An error's message, with the commands and calls that it names in backticks set as code. */
export function ErrorText({ text }: { text: string }): VNode {
  const pieces = text.split(/`(offshoot [^`\n]+|recover[A-Z]\w+)`/);
  return <>{pieces.map((piece, at) => (at % 2 ? <code key={at}>{piece}</code> : piece))}</>;
}
