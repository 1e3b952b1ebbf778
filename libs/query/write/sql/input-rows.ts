import type { WriteSql } from '../unit.ts';

type Cell = string | number | boolean | null | undefined;

/** The rows of a request, inside a statement whose text does not depend on how many there are. */
export interface InputRows<Item> {
  cell(sqlType: string, read: (item: Item, position: number) => Cell): string;
  /** The FROM item that the cells belong to, if they need one. Ask for it after the last cell. */
  from(): string | undefined;
}

/** One row travels as plain parameters, and many as an array of text for each column. */
export function inputRows<Data, Item>(
  sql: WriteSql<Data>,
  many: boolean,
  itemsOf: (data: Data) => readonly Item[],
): InputRows<Item> {
  const alias = sql.alias();
  const arrays: string[] = [];
  return {
    cell(sqlType, read) {
      if (!many) {
        return sql.parameter(sqlType, ({ data }) => {
          const [item] = itemsOf(data);
          return item === undefined ? null : read(item, 0);
        });
      }
      arrays.push(sql.parameter('text[]', ({ data }) => itemsOf(data).map(read)));
      return `${alias}.c${arrays.length - 1}::${sqlType}`;
    },
    from() {
      if (!many) return undefined;
      const names = arrays.map((_, index) => `c${index}`);
      return `ROWS FROM (${arrays.map((array) => `unnest(${array})`).join(', ')}) ${alias} (${names.join(', ')})`;
    },
  };
}
