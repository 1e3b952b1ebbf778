/** The nodes from which a cycle can be reached. It peels off those that lead nowhere, and so needs no recursion. */
export function findCycles(nodes: Iterable<string>, edgesOf: (node: string) => readonly string[]): Set<string> {
  const remaining = new Set(nodes);
  const outgoing = new Map<string, number>();
  const incoming = new Map([...remaining].map((node): [string, string[]] => [node, []]));
  for (const node of remaining) {
    const targets = edgesOf(node).filter((target) => remaining.has(target));
    outgoing.set(node, targets.length);
    for (const target of targets) incoming.get(target)?.push(node);
  }
  const leaves = [...remaining].filter((node) => outgoing.get(node) === 0);
  for (const leaf of leaves) {
    remaining.delete(leaf);
    for (const node of incoming.get(leaf) ?? []) {
      const left = (outgoing.get(node) ?? 0) - 1;
      outgoing.set(node, left);
      if (left === 0) leaves.push(node);
    }
  }
  return remaining;
}
