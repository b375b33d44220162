import { contentParts } from './content-blocks.ts';
import type { Field } from './field.ts';
import { mediaPart } from './media.ts';
import type { Message, Part } from './message.ts';
import { jsonPart, textParts } from './plain-parts.ts';
import { speaker } from './roles.ts';

/** Reads a message of a ChatGPT export. */
export function chatGptMessage(message: Field): Message | undefined {
  const author = message.get('author');
  const word = author.get('role').text;
  if (word === undefined) return undefined;

  const content = message.get('content');
  const metadata = message.get('metadata');
  const recipient = message.get('recipient');
  const { role, label } = speaker(word);
  let parts = exportedParts(content, role === 'tool' ? 'code' : 'prose');
  if (recipient.exists && recipient.text !== 'all' && role === 'assistant') {
    parts = [{ kind: 'call', name: recipient.text, parts: exportedParts(content, 'code') }];
  }
  if (role === 'tool') parts = [{ kind: 'result', name: author.get('name').text, parts }];
  return {
    role,
    label,
    name:
      role === 'tool' ? undefined : (author.get('name').text ?? metadata.get('model_slug').text),
    hidden: metadata.get('is_visually_hidden_from_conversation').value === true,
    parts,
  };
}

function exportedParts(content: Field, kind: 'prose' | 'code'): Part[] {
  const each = (...keys: string[]): Part[] =>
    keys.flatMap((key) => textParts(kind, content.get(key)));
  switch (content.get('content_type').text) {
    case undefined:
      return contentParts(content, kind);
    case 'text':
    case 'multimodal_text':
      return content.get('parts').items.flatMap((part) => exportedParts(part, kind));
    case 'image_asset_pointer':
      return [mediaPart(content.get('asset_pointer'), 'Image, not loaded')];
    case 'code':
    case 'execution_output':
    case 'system_error':
      return textParts('code', content.get('text'), content.get('language').text);
    case 'thoughts':
      return content
        .get('thoughts')
        .items.flatMap((one) => textParts('reasoning', one.get('content')));
    case 'reasoning_recap':
      return textParts('reasoning', content.get('content'));
    case 'audio_transcription':
      return each('text');
    case 'tether_quote':
    case 'sonic_webpage':
      return [mediaPart(content.get('url'), content.get('title').text ?? 'Page'), ...each('text')];
    case 'tether_browsing_display':
      return each('summary', 'result');
    case 'user_editable_context':
      return each('user_profile', 'user_instructions');
    case 'model_editable_context':
      return each('model_set_context');
    default:
      return [jsonPart(content)];
  }
}
