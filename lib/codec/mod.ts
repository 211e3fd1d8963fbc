export { checkSchnyderWood } from "./check_wood.ts";
export { encodeTwoWords, type TwoWordsEncoding, type WoodOptions } from "./encode.ts";
export type { Surgery } from "./surgery.ts";
export { decodeTwoWords, TwoWords } from "./two_words.ts";
export { schnyderDrawing, type SchnyderWood, schnyderWood } from "./wood.ts";
export type { TwoWordsReader } from "./word_reader.ts";
export { TwoWordsWriter } from "./word_writer.ts";
