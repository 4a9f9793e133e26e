/** Far longer than any line that ffmpeg or ffprobe prints about a packet. */
const LONGEST_LINE = 1000;

/** Turns a program's output into lines as it arrives, and leaves out the empty ones. */
export function lineReader(onLine: (line: string) => void): (chunk: Buffer) => void {
  let unfinished = '';
  return (chunk) => {
    const lines = (unfinished + chunk.toString('latin1')).split('\n');
    unfinished = lines.pop()!.slice(-LONGEST_LINE);
    for (const line of lines) if (line.trim() !== '') onLine(line);
  };
}
