/** Requests a second, by workload and then by server. */
export type Rates = Readonly<Record<string, Readonly<Record<string, number>>>>;

const WIDTH = 720;
const LABELS = 170;
const LONGEST_BAR = 470;
const ROW = 20;
const GAP = 16;
const TOP = 40;

/** An SVG bar chart. Each workload has its own scale, on which its fastest server fills the width. */
export function drawChart(rates: Rates): string {
  const shapes: string[] = [];
  let y = TOP;
  for (const [workload, servers] of Object.entries(rates)) {
    const fastest = Math.max(...Object.values(servers));
    shapes.push(`<text x="16" y="${y + 13}" font-weight="bold">${workload}</text>`);
    for (const [server, rate] of Object.entries(servers)) {
      const length = Math.round((rate / fastest) * LONGEST_BAR);
      const fill = server === 'terrace' ? '#0f766e' : '#b6bec8';
      shapes.push(
        `<text x="${LABELS - 8}" y="${y + 13}" text-anchor="end">${server}</text>`,
        `<rect x="${LABELS}" y="${y + 1}" width="${length}" height="${ROW - 4}" fill="${fill}"/>`,
        `<text x="${LABELS + length + 6}" y="${y + 13}">${rate.toLocaleString('en-US')}</text>`,
      );
      y += ROW;
    }
    y += GAP;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y}" width="${WIDTH}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="white"/>',
    '<text x="16" y="24" fill="#57606a">Requests a second; each workload has its own scale</text>',
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
