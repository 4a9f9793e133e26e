import { render, takesColour, type Text } from './colour.js';

/** Blocks of lines with an empty line between them, made safe for a terminal. Colour is as stdout takes it. */
export function paragraphs(blocks: Text[][], hasColour = takesColour(process.stdout)): string {
  const written = blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => render(line, hasColour)).join('\n'));
  return `${written.join('\n\n')}\n`;
}

/** Indented, with every column but the last padded to one width. */
export function table(rows: string[][]): string[];
export function table(rows: Text[][]): Text[];
export function table(rows: Text[][]): Text[] {
  const widthOf = (cell: Text): number => render(cell, false).length;
  const widths = rows[0].map((_, i) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[i])), 0));
  return rows.map((row) => {
    const padding = (i: number): string => (i < row.length - 1 ? ' '.repeat(widths[i] - widthOf(row[i])) : '');
    const pieces = row.flatMap((cell, i) => ['  ', cell, padding(i)]);
    return pieces.every((piece) => typeof piece === 'string') ? pieces.join('') : pieces;
  });
}
