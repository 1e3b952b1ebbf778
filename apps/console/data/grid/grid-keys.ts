export interface Cell {
  readonly row: number;
  readonly column: number;
}

export interface Extent {
  readonly rows: number;
  readonly columns: number;
  /** How many rows are in sight. */
  readonly page: number;
}

/** Where a key takes the active cell, as in the ARIA grid pattern. Undefined if the key is not for moving. */
export function moved({ row, column }: Cell, key: string, toEdge: boolean, extent: Extent): Cell | undefined {
  const step = toEdge ? Infinity : 1;
  const moves: Readonly<Record<string, readonly [down: number, right: number]>> = {
    ArrowUp: [-step, 0],
    ArrowDown: [step, 0],
    ArrowLeft: [0, -step],
    ArrowRight: [0, step],
    PageUp: [-extent.page, 0],
    PageDown: [extent.page, 0],
    Home: [toEdge ? -Infinity : 0, -Infinity],
    End: [toEdge ? Infinity : 0, Infinity],
  };
  const move = moves[key];
  return move && within({ row: row + move[0], column: column + move[1] }, extent);
}

export function within({ row, column }: Cell, { rows, columns }: Omit<Extent, 'page'>): Cell {
  return { row: Math.max(0, Math.min(row, rows - 1)), column: Math.max(0, Math.min(column, columns - 1)) };
}
