/** Lists what a package exports, a line per function, type or member, from its declarations. */
import ts from "typescript";

const FLAGS = ts.TypeFormatFlags.NoTruncation |
  ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

export function listPublicApi(program: ts.Program, entries: Record<string, string>): string[] {
  const checker = program.getTypeChecker();
  return Object.entries(entries).flatMap(([prefix, path]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)!)!)
      .flatMap((symbol) => describeExport(checker, symbol).map((line) => prefix + sortUnions(line)))
  ).sort();
}

/** The compiler lists a union in the order in which it met the types, which any edit can change. */
function sortUnions(line: string): string {
  const member = String.raw`(?:"[^"]*"|\w+(?:<\w+>)?)`;
  const union = new RegExp(String.raw`(?<=[:=] )${member}(?: \| ${member})+(?![\w<[])`, "g");
  return line.replace(union, (members) => members.split(" | ").sort().join(" | "));
}

function describeExport(checker: ts.TypeChecker, exported: ts.Symbol): string[] {
  const symbol = exported.flags & ts.SymbolFlags.Alias
    ? checker.getAliasedSymbol(exported)
    : exported;
  const { name } = exported;
  const text = (type: ts.Type, flags = FLAGS): string =>
    checker.typeToString(type, undefined, flags);
  const isOwn = (member: ts.Symbol): boolean =>
    member.declarations?.some((node) =>
        node.getSourceFile().fileName.includes("@meshframe") &&
        !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier)
      ) === true && !/^(#|__)/.test(member.name);
  const members = (type: ts.Type, joint: string): string[] =>
    checker.getPropertiesOfType(type).filter(isOwn).map((member) =>
      `${name}${joint}${member.name}${member.flags & ts.SymbolFlags.Optional ? "?" : ""}: ` +
      text(checker.getTypeOfSymbol(member))
    );

  const declared = checker.getDeclaredTypeOfSymbol(symbol), value = checker.getTypeOfSymbol(symbol);
  if (symbol.flags & ts.SymbolFlags.Class) {
    const constructors = value.getConstructSignatures().map((signature) =>
      `${name}: new ${checker.signatureToString(signature, undefined, FLAGS)}`
    );
    return [...constructors, ...members(value, "."), ...members(declared, "#")];
  }
  if (symbol.flags & ts.SymbolFlags.Interface) return [name, ...members(declared, "#")];
  if (symbol.flags & ts.SymbolFlags.TypeAlias) {
    return [`${name} = ${text(declared, FLAGS | ts.TypeFormatFlags.InTypeAlias)}`];
  }
  if (symbol.flags & ts.SymbolFlags.Function) {
    return value.getCallSignatures().map((signature) =>
      name + checker.signatureToString(signature, undefined, FLAGS)
    );
  }
  return [name, ...members(value, ".")];
}
