interface DenoPermissions {
  querySync(descriptor: { name: string; path?: URL; host?: string }): { state: string };
}

/** Whether a worker could import the module without Deno asking the user for permission. */
export function mayImportInWorker(moduleUrl: string): boolean {
  const permissions = (globalThis as { Deno?: { permissions: DenoPermissions } }).Deno?.permissions;
  if (!permissions) return true;
  const url = new URL(moduleUrl);
  const descriptor = url.protocol === "file:" ? { name: "read", path: url } : {
    name: "import",
    host: `${url.hostname}:${url.port || (url.protocol === "http:" ? 80 : 443)}`,
  };
  return permissions.querySync(descriptor).state === "granted";
}
