/** Finding a collection matrix in CJSS_DATA_DIR, where a file's name does not tell its group. */
import { createReadStream } from "node:fs";
import { join } from "node:path";
import { ByteReader, type Chunks } from "../stream/byte-reader.ts";
import { latin1 } from "../stream/bytes.ts";
import { ExpansionBudget, inflate, isGzip } from "../stream/inflate.ts";
import { isTar, tarMembers } from "../stream/tar.ts";
import { existsExactly, fullName, type MatrixName, namesakes, parseMatrixName, refuseAmbiguous } from "./names.ts";
import { dataFolder } from "./settings.ts";

const EXTENSIONS = [".mtx", ".mtx.gz", ".tar.gz", ".mat"];
const HEAD_BYTES = 4096;

/** The first file that may be the matrix. `passOver` is told of each that is, or may be, another. */
export async function findInDataFolder(
  wanted: MatrixName,
  passOver: (reason: string) => void,
): Promise<string | undefined> {
  const { group, name } = wanted;
  const root = dataFolder();
  if (root === undefined) return undefined;
  const rivals = await namesakes(name);
  if (group === undefined) refuseAmbiguous(rivals);
  const folders = [...(group === undefined ? [] : [join(root, group)]), root, join(root, name)];
  for (const [rank, folder] of folders.entries()) {
    for (const path of EXTENSIONS.map((extension) => join(folder, name + extension)).filter(existsExactly)) {
      const declared = await declaredName(path, name);
      if (declared && (declared.name !== name || declared.group !== (group ?? declared.group))) {
        passOver(`${path} is ${fullName(declared)}.`);
      } else if (!declared && rank > 0 && rivals.length > 1) {
        passOver(
          `${path} does not say whether it is ${rivals.map(fullName).join(" or ")}: put it in a folder ${group}.`,
        );
      } else return path;
    }
  }
  return undefined;
}

/** From the comment `% name: Group/name` that the collection's Matrix Market files have. */
async function declaredName(path: string, name: string): Promise<MatrixName | undefined> {
  const stream = createReadStream(path);
  const text = await headOf(stream, name).catch(() => "");
  stream.destroy();
  return parseMatrixName(/^%\s*name:\s*(\S+\/\S+)/m.exec(text)?.[1] ?? "");
}

async function headOf(chunks: Chunks, name: string): Promise<string> {
  const budget = new ExpansionBudget();
  let reader = new ByteReader(budget.earning(chunks));
  if (isGzip(await reader.peek(2))) reader = new ByteReader(inflate(reader.rest(), budget));
  if (!isTar(await reader.peek(HEAD_BYTES))) return latin1(await reader.peek(HEAD_BYTES));
  for await (const member of tarMembers(reader.rest())) {
    if (member.name.toLowerCase().endsWith(`/${name.toLowerCase()}.mtx`))
      return latin1(await new ByteReader(member.chunks).peek(HEAD_BYTES));
  }
  return "";
}
