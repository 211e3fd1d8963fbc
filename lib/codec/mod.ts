export { checkSchnyderWood } from "./woods/check_wood.ts";
export { encodeTwoWords, type TwoWordsEncoding, type WoodOptions } from "./words/encode.ts";
export type { Surgery } from "./words/surgery.ts";
export { decodeTwoWords, TwoWords } from "./words/two_words.ts";
export { schnyderDrawing, type SchnyderWood, schnyderWood } from "./woods/wood.ts";
export type { TwoWordsReader } from "./words/word_reader.ts";
export { TwoWordsWriter } from "./words/word_writer.ts";
