import { changedFiles, mergeTexts, textsOf } from './release.ts';

const texts = (source: string) => ({ source: source.replaceAll(' ', '\n'), functions: '' });

test('line endings and a byte-order mark are no change', () => {
  expect(changedFiles(textsOf({ source: '\uFEFFa\r\nb', functions: null }), texts('a b'))).toEqual([]);
});

test('changes to different lines are both kept', () => {
  expect(mergeTexts(texts('mine b c'), texts('a b c'), texts('a b theirs'))).toEqual({
    texts: texts('mine b theirs'),
    conflict: false,
  });
});

test('neither change to one line is lost', () => {
  const { texts: merged, conflict } = mergeTexts(texts('a mine'), texts('a b'), texts('a theirs'));
  expect(conflict).toBe(true);
  expect(merged.source).toBe('a\n<<<<<<< your draft\nmine\n=======\ntheirs\n>>>>>>> deployed meanwhile');
});
