/**
 * Takes items in order, at most `concurrency` at once, until one fails or `goOn` no longer holds. Gives the results of
 * those that it took. Nothing is still running when it settles.
 */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  concurrency: number,
  work: (item: Item) => Promise<Result>,
  goOn: () => boolean = () => true,
): Promise<Result[]> {
  const queue = items.entries();
  const results: Result[] = [];
  const errors: unknown[] = [];
  const lane = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (errors.length > 0 || !goOn()) return;
      try {
        results[index] = await work(item);
      } catch (error) {
        errors.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: concurrency }, lane));
  if (errors.length > 0) throw errors[0];
  return results;
}
