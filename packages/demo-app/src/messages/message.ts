/** The keys that lead from a stored value to something inside it. */
export type Path = readonly (string | number)[];

export interface TextPart {
  /** `prose` is Markdown, and `code` is shown as it is. */
  kind: 'prose' | 'reasoning' | 'code';
  text: string;
  language?: string;
  /** All of the text, if `text` is only its start. */
  whole?: string;
  /** Where the text is in the value, if it is one string there and so can be edited. */
  path?: Path;
}

export interface ToolPart {
  kind: 'call' | 'result';
  name?: string;
  callId?: string;
  failed?: boolean;
  /** The arguments of a call, or the output of a result. */
  parts: Part[];
}

export interface ImagePart {
  kind: 'image';
  /** A raster type, told from the bytes and never from what the message claims. */
  mediaType: string;
  /** Bytes, or their base64. */
  data: Uint8Array | string;
}

/** Something that is named but not shown, such as a remote image or a PDF. */
export interface AttachmentPart {
  kind: 'attachment';
  label: string;
  detail?: string;
}

export type Part = TextPart | ToolPart | ImagePart | AttachmentPart;

export type Role = 'user' | 'assistant' | 'system' | 'tool' | 'other';

/** A stored value of any shape, as the conversation shows it. */
export interface Message {
  role: Role;
  /** The role as it is shown. */
  label: string;
  /** The author, tool or model, if the message names one. */
  name?: string;
  /** Its own app does not show it. */
  hidden?: boolean;
  parts: Part[];
}
