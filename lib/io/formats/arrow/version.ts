/** The key in the schema's metadata that marks a stored mesh. */
export const VERSION_KEY = "meshframe.version";

/** The version of the layout that is written, and the newest that is read. */
export const VERSION = 1;
