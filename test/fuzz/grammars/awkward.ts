import { words } from '../engine/grammar.ts';

/** The edges of the types that JavaScript and PostgreSQL keep numbers in. */
export const AWKWARD_NUMBERS = [
  ...words`0 -0 -1 00 1 13 24 32 60 61 64 100 255 256 1000 1001 32767 32768 65536 2147483647 2147483648 -2147483649
    4294967295 4294967296 9007199254740993 9223372036854775807 9223372036854775808 -9223372036854775808 0.1 1.50 .5 1.
    1e3 1e21 1e38 1e39 1e-46 1e308 1e309 1e-324 1e999 1e1001 1e-999 1e99999999999 0x10 NaN Infinity`,
  '9'.repeat(400),
  `0.${'0'.repeat(400)}1`,
];

/** What means something to JavaScript, SQL, a URL, a spreadsheet or Unicode. */
export const AWKWARD_TEXTS = [
  ...words`__proto__ constructor toString hasOwnProperty length then null undefined true this ' '' " \ \\ \u0000 \ud800
    \" $1 $$ $& -- /* */ // ; , : . .. * ? % _ %00 %FF %ED%A0%80 %2C %2F %25 & = + # @ @@ { } [ ] ( ) < > &#0; ]]> =1+1
    select user order xmin ctid _terrace_x _x0000_ _xD800_ infinity epoch é ß İ ǆ ﬃ ١٢٣ 𝒳 😀`,
  '',
  ' ',
  '\t',
  '\n',
  '\r',
  '\0',
  '\x1b',
  '\x7f',
  '\u00a0',
  '\u0301',
  '\u2028',
  '\u202e',
  '\ufeff',
  '\uffff',
  'a'.repeat(64),
  'é'.repeat(32),
  'x'.repeat(3000),
];
