/** The shortest input that `stillFails`, found by cutting out ever smaller pieces: first lines, and then bytes. */
export async function shrink(
  input: Buffer,
  stillFails: (candidate: Buffer) => Promise<boolean>,
  deadline: number,
): Promise<Buffer> {
  let text = input.toString('latin1');
  for (const piece of [/[^\n]*\n|[^\n]+/g, /\w+|[^]/g, /[^]/g]) {
    let pieces: string[] = text.match(piece) ?? [];
    for (let size = Math.ceil(pieces.length / 2); size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
      for (let at = 0; at < pieces.length && performance.now() < deadline;) {
        const fewer = pieces.toSpliced(at, size);
        if (await stillFails(Buffer.from(fewer.join(''), 'latin1'))) pieces = fewer;
        else at += size;
      }
    }
    text = pieces.join('');
  }
  return Buffer.from(text, 'latin1');
}
