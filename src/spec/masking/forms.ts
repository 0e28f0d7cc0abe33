/** A piece or an encoding of a secret is masked, unless it is so short that it would turn up by chance. */
export const SHORTEST_PIECE = 8;
/** No tool prints more than this back in one piece, and each form is a copy. */
const LONGEST_ENCODED = 256 * 1024;

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
/** A single quote in shell text that was itself quoted, as for `sh -c`. */
const TWICE_QUOTED = "'\\''".replaceAll("'", "'\\''");
const hexOf = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, '0');
const unicodeEscape = (character: string): string => `\\u${hexOf(character, 4)}`;

/** The text, and the forms in which tools commonly print it back. */
export function formsOf(text: string): string[] {
  if (text.length > LONGEST_ENCODED) return [text];
  const bytes = Buffer.from(text);
  const hex = bytes.toString('hex');
  const encodings = [...base64Forms(bytes), hex, hex.toUpperCase()];
  const escaped = /^[\w.-]*$/.test(text) ? [] : [...jsonForms(text), ...quotedForms(text), ...urlForms(bytes)];
  return [text, ...escaped, ...encodings.filter((form) => form.length >= SHORTEST_PIECE)];
}

export function linesOf(text: string): string[] {
  return text.includes('\n') ? text.split('\n').map((line) => line.trim()) : [];
}

/** What else programs print of a secret: the texts of a JSON document, and base64 as `base64` and `openssl` wrap it. */
export function piecesOf(text: string): string[] {
  const encoded = text.length > LONGEST_ENCODED ? '' : (base64Forms(Buffer.from(text))[1] ?? '');
  const pieces = [/.{1,76}/g, /.{1,64}/g].flatMap((line) => (encoded.length > 64 && encoded.match(line)) || []);
  try {
    if (/^[[{]/.test(text)) JSON.parse(text, (_, value: unknown) => typeof value === 'string' && pieces.push(value));
  } catch {
    // It only looked like JSON.
  }
  return pieces;
}

/** As JavaScript, Python, Jinja, Go and PHP write it. */
function jsonForms(text: string): string[] {
  const json = JSON.stringify(text).slice(1, -1);
  const ascii = json.replace(/[^ -~]/g, unicodeEscape);
  return [
    json,
    ascii,
    ascii.replace(/[<>&']/g, unicodeEscape),
    json.replace(/[<>&]/g, unicodeEscape),
    ascii.replaceAll('/', '\\/'),
  ];
}

/** For a shell, SQL, YAML, Python, XML and HTML. */
function quotedForms(text: string): string[] {
  const markup = text.replace(/[&<>]/g, (character) => ENTITIES[character] ?? character);
  return [
    ...["'\\''", `'"'"'`, "''", TWICE_QUOTED].map((escape) => text.replaceAll("'", escape)),
    text.replace(/[ !"$&'()*,;<>?[\\\]^`{|}]/g, '\\$&'),
    text.replace(/["$\\`]/g, '\\$&'),
    text.replace(/['\\]/g, '\\$&'),
    text.replaceAll('\\', '\\\\'),
    markup,
    markup.replaceAll('"', '&#34;').replaceAll("'", '&#39;'),
    ...["'", '&#39;', '&#x27;', '&apos;'].map((escape) => markup.replaceAll('"', '&quot;').replaceAll("'", escape)),
  ];
}

/** Encoders differ in the punctuation that they leave, in their spaces, and in the case of their digits. */
function urlForms(bytes: Buffer): string[] {
  const loose = encodeURIComponent(bytes.toString());
  const strict = loose.replace(/[!'()*]/g, (character) => `%${hexOf(character, 2).toUpperCase()}`);
  return [loose, strict, strict.replaceAll('%2F', '/'), encodeURI(bytes.toString())]
    .flatMap((form) => [form, form.replaceAll('%20', '+')])
    .flatMap((form) => [form, form.replace(/%../g, (escape) => escape.toLowerCase())]);
}

/** Within longer text, such as `user:password`, it has one of three spellings, whose ends depend on what is around it. */
function base64Forms(bytes: Buffer): string[] {
  const whole = bytes.toString('base64').replace(/=+$/, '');
  const inner = [0, 1, 2].map((shift) => {
    const encoded = Buffer.concat([Buffer.alloc(shift), bytes]).toString('base64');
    return encoded.slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3));
  });
  const urlSafe = [whole, ...inner].map((form) => form.replaceAll('+', '-').replaceAll('/', '_'));
  return [whole, ...inner, ...urlSafe];
}
