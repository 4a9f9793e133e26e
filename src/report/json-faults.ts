/** JSON's strings, in which anything may stand. */
const STRINGS = /"(?:[^"\\\n]|\\.)*"/g;

/** A line that opens an object or a list of them. */
const OPENING = /^[ \t]*(?:\{|\[\s*\{)/m;

/** What editing or pasting leaves in JSON, sought outside its strings. Node's own messages name none of these. */
const FENCE: Fault = [
  /^[ \t]*(?:```|~~~)/m,
  'is a code fence, as around text from a page or a chat; remove both fences',
];
const COMMENT: Fault = [/(?<=^|[\s,{}[\]])(?:\/\/|\/\*|#)/, 'has a comment, which JSON does not allow; remove it'];
const FAULTS: Fault[] = [
  FENCE,
  COMMENT,
  [/[\u201c\u201d\u201e]/, 'has curly quotes, as a word processor makes them; use straight ones'],
  [/'/, 'has single quotes, where JSON needs double ones'],
  [/\b(?:NaN|Infinity|undefined|None|True|False)\b/, 'has a value that JSON lacks, such as NaN, None or True'],
  [/,\s*[\]}]/, 'ends with a comma that nothing follows'],
];

type Fault = [pattern: RegExp, words: string];

/** Why `JSON.parse(text.trim())` failed with `message`, with the line. Undefined if the text is nothing like JSON. */
export function describeSyntaxError(message: string, text: string): string | undefined {
  const start = text.search(OPENING);
  if (start < 0) return undefined;
  const lineAt = (position: number): number => text.slice(0, position).split(/\r\n?|\n/).length;
  const bare = text.replace(STRINGS, (string) => '_'.repeat(string.length));
  const firstOf = (faults: Fault[], end: number): string | undefined => {
    const found = faults.map(([pattern, words]) => ({ at: bare.search(pattern), words }));
    const [first] = found.filter(({ at }) => at >= 0 && at <= end).sort((a, b) => a.at - b.at);
    return first && `line ${lineAt(first.at)} ${first.words}`;
  };

  const firstWord = text.search(/\S/);
  if (firstWord < start) {
    return (
      firstOf([FENCE, COMMENT], start) ?? `other text comes before it, from line ${lineAt(firstWord)}; remove that`
    );
  }
  const position = / (in|after) JSON at position (\d+).*/s.exec(message);
  if (!position) return firstOf(FAULTS, Infinity) ?? message.replace(/\s+/g, ' ');
  const at = firstWord + Number(position[2]);
  const plain =
    position[1] === 'after'
      ? `other text follows it, from line ${lineAt(at)}; remove that`
      : `${message.slice(0, position.index)} on line ${lineAt(at)}`;
  return firstOf(FAULTS, at) ?? plain;
}
