import type { Field } from './field.ts';
import { bytesParts, mediaPart, rasterImage } from './media.ts';
import type { Part, ToolPart } from './message.ts';
import { callPart, jsonPart, textParts } from './plain-parts.ts';

/** Reads content that is a string, bytes, a block or a list of these. */
export function contentParts(content: Field, kind: 'prose' | 'code' = 'prose'): Part[] {
  const { value, text } = content;
  if (value == null) return [];
  if (value instanceof Uint8Array) return bytesParts(value);
  if (text !== undefined) {
    const image = text.startsWith('data:') && rasterImage(text);
    return image ? [image] : textParts(kind, content);
  }
  if (!Array.isArray(value)) return blockParts(content, kind) ?? [jsonPart(content)];

  const { items } = content;
  const blocks = items.map((item) =>
    item.text === undefined ? blockParts(item, kind) : contentParts(item, kind),
  );
  // A tool that returns a list of records, or of names, has returned data rather than blocks.
  const hasBlocks = items.some((item, at) => blocks[at] && (kind === 'prose' || !item.text));
  if (!hasBlocks) return kind === 'prose' && items.length === 0 ? [] : [jsonPart(content)];
  return items.flatMap((item, at) => blocks[at] ?? [jsonPart(item)]);
}

export function resultPart(about: Field, output: Field): ToolPart {
  return {
    kind: 'result',
    name: about.get('name', 'toolName').text,
    callId:
      about.get('tool_use_id', 'tool_call_id', 'call_id', 'toolCallId').text ??
      about.get('tool_call_ids').items[0]?.text,
    failed: about.get('is_error', 'isError').value === true,
    parts: contentParts(output, 'code'),
  };
}

/** Reads one block of OpenAI, Anthropic, the AI SDK or Gemini. Gives nothing for any other. */
export function blockParts(block: Field, kind: 'prose' | 'code' = 'prose'): Part[] | undefined {
  const type = block.get('type').text;
  if (type === undefined) return geminiParts(block, kind);
  const parts = typedParts(type, block, kind);
  if (parts) return parts.length > 0 || type === 'step-start' ? parts : undefined;

  if (/(?:^|_)tool_use$|_call$|^tool-call$/.test(type)) {
    const name = block.get('name', 'toolName', 'type');
    const input = block.get('input', 'arguments', 'args', 'action', 'code', 'queries');
    const call = callPart(name, block.get('call_id', 'toolCallId', 'id'), input);
    const output = block.get('output', 'result');
    if (!output.exists) return [call];
    return [call, rasterImage(output.value) ?? resultPart(block, output)];
  }
  if (/(?:^|_)tool_result$|_call_output$|^tool-result$/.test(type)) {
    const output = block.get('content', 'output', 'result');
    // The AI SDK wraps an output as `{ type, value }`.
    const isWrapped = type === 'tool-result' && output.get('type').exists;
    const result = resultPart(block, isWrapped ? output.get('value') : output);
    result.failed ||= output.get('type').text?.startsWith('error');
    return [result];
  }
  if (type === 'tool-invocation') return toolUseParts(block.get('toolInvocation'));
  if (type === 'dynamic-tool') return toolUseParts(block);
  if (type.startsWith('tool-')) return toolUseParts(block, type.slice('tool-'.length));
  return undefined;
}

function typedParts(type: string, block: Field, kind: 'prose' | 'code'): Part[] | undefined {
  switch (type) {
    case 'text':
    case 'input_text':
    case 'output_text':
    case 'refusal': {
      const text = block.get('text', 'refusal');
      return textParts(kind, text.text === undefined ? text.get('value') : text);
    }
    case 'thinking':
    case 'reasoning':
    case 'redacted_thinking': {
      const pieces = [block, ...block.get('summary').items, ...block.get('content').items];
      const parts = pieces.flatMap((piece) =>
        textParts('reasoning', piece.get('thinking', 'text', 'reasoning')),
      );
      return parts.length > 0 ? parts : [{ kind: 'attachment', label: 'Withheld reasoning' }];
    }
    case 'image':
    case 'image_url':
    case 'input_image':
    case 'computer_screenshot':
      return [mediaPart(mediaSource(block), 'Image, not loaded')];
    case 'file':
    case 'media':
    case 'document':
    case 'input_file':
    case 'input_audio': {
      const about = block.get('file').exists ? block.get('file') : block;
      const label = about.get('filename', 'title', 'mediaType', 'mimeType').text ?? 'File';
      return [mediaPart(mediaSource(block), label)];
    }
    case 'source-url':
    case 'source-document': {
      const label = block.get('title').text ?? 'Source';
      return [{ kind: 'attachment', label, detail: block.get('url', 'filename').text }];
    }
    case 'step-start':
      return [];
    default:
      return undefined;
  }
}

function mediaSource(block: Field): Field {
  const keys = ['url', 'data', 'file_data', 'file_url', 'file_id'];
  const source = block.get('image_url', 'source', 'image', 'file', 'input_audio', ...keys);
  return source.get(...keys).exists ? source.get(...keys) : source;
}

/** An AI SDK UI part holds a call and, once there is one, its result. */
function toolUseParts(use: Field, name = use.get('toolName').text): Part[] {
  const call = callPart(use.get('toolName'), use.get('toolCallId'), use.get('input', 'args'));
  const output = use.get('errorText', 'output', 'result');
  const failed = use.get('errorText').exists;
  const results = output.exists ? [{ ...resultPart(use, output), name, failed }] : [];
  return [{ ...call, name }, ...results];
}

/** Gemini's parts have no type, and come in camel case or snake case. */
function geminiParts(part: Field, kind: 'prose' | 'code'): Part[] | undefined {
  const text = part.get('text');
  if (text.text !== undefined && kind === 'prose') {
    return textParts(part.get('thought').value === true ? 'reasoning' : 'prose', text);
  }
  const call = part.get('functionCall', 'function_call');
  if (call.exists) return [callPart(call.get('name'), call.get('id'), call.get('args'))];
  const response = part.get('functionResponse', 'function_response');
  if (response.exists) return [resultPart(response, response.get('response'))];
  const file = part.get('inlineData', 'inline_data', 'fileData', 'file_data');
  if (file.exists) {
    const label = file.get('mimeType', 'mime_type').text ?? 'File';
    return [mediaPart(file.get('data', 'fileUri', 'file_uri'), label)];
  }
  const code = part.get('executableCode', 'executable_code');
  if (code.exists) return textParts('code', code.get('code'), code.get('language').text);
  const outcome = part.get('codeExecutionResult', 'code_execution_result');
  return outcome.exists ? [resultPart(outcome, outcome.get('output'))] : undefined;
}
