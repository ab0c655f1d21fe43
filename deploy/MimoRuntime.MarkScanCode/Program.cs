using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using MimoRuntime.Engine;

// Usage: FOLDER ASSEMBLY...
// Copies each assembly to the folder, and marks the methods that the scan can reach as AggressiveOptimization. The precompiler leaves such
// methods out, so the engine compiles them at its start, for the processor that it runs on. Precompiled code would be slower, and would
// bind its calls and allocate its strings at first use, on the scan's thread.

// A row of the table of methods holds an address of four bytes, and then these flags, low byte first (ECMA-335, II.22.26).
const int FlagsHighByte = 5;

var scanCode = ScanCode.Find().Reached.ToLookup(method => method.Module.Name);
Directory.CreateDirectory(args[0]);
foreach (var path in args[1..])
{
    var name = Path.GetFileName(path);
    var bytes = File.ReadAllBytes(path);
    using var image = new PEReader(new MemoryStream(bytes));
    var metadata = image.GetMetadataReader();
    var table = image.PEHeaders.MetadataStartOffset + metadata.GetTableMetadataOffset(TableIndex.MethodDef);
    foreach (var method in scanCode[name])
    {
        if (method.Module.ModuleVersionId != metadata.GetGuid(metadata.GetModuleDefinition().Mvid))
        {
            Console.Error.WriteLine($"error: {path} is from another build than {method.Module.FullyQualifiedName}. Delete \"artifacts\".");
            return 1;
        }

        var row = MetadataTokens.GetRowNumber(MetadataTokens.EntityHandle(method.MetadataToken)) - 1;
        bytes[table + row * metadata.GetTableRowSize(TableIndex.MethodDef) + FlagsHighByte] |=
            (int)MethodImplAttributes.AggressiveOptimization >> 8;
    }

    // An unchanged copy keeps its date, so that it is not precompiled again.
    var copy = Path.Combine(args[0], name);
    if (!File.Exists(copy) || !File.ReadAllBytes(copy).AsSpan().SequenceEqual(bytes))
    {
        File.WriteAllBytes(copy, bytes);
    }
}

return 0;
