/** The words 1, the version and the code of `Dimension`, in either byte order. */
export const BINARY_START =
  // deno-lint-ignore no-control-regex
  /^(\x01\0\0\0[\x01-\x04]\0\0\0\x03\0\0\0|\0\0\0\x01\0\0\0[\x01-\x04]\0\0\0\x03)/;
