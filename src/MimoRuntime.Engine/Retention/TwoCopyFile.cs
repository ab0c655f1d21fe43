using System.Buffers;
using System.Buffers.Text;
using System.Numerics;
using System.Text.Json;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>
/// A JSON object kept in two files that are written in turn, each with a sequence number and a checksum. A write that is cut short, or a
/// file that is damaged later, spoils one copy and leaves the other. Writing in place still works on a full disk. One thread at a time.
/// </summary>
internal sealed class TwoCopyFile : IDisposable
{
    private const int ChecksumDigits = 8;

    private readonly string[] paths;
    private readonly int format;
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Utf8JsonWriter json;
    private long sequence;

    public TwoCopyFile(string folder, string name, int format)
    {
        paths = [Path.Combine(folder, $"{name}-a.json"), Path.Combine(folder, $"{name}-b.json")];
        this.format = format;
        json = new Utf8JsonWriter(buffer);
    }

    /// <summary>The copies that <see cref="Read"/> found damaged.</summary>
    public List<string> Damaged { get; } = [];

    private static ReadOnlySpan<byte> ChecksumKey => ",\"crc32c\":\""u8;

    private static ReadOnlySpan<byte> Ending => "\"}\n"u8;

    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        foreach (var value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }

    /// <summary>The newest whole copy, or null.</summary>
    /// <exception cref="BadInputException">A later version wrote it, and this one would overwrite what it cannot read.</exception>
    public T? Read<T>()
        where T : class
    {
        T? newest = null;
        foreach (var path in paths.Where(File.Exists))
        {
            var bytes = File.ReadAllBytes(path);
            if (!IsWhole(bytes))
            {
                Damaged.Add(path);
                continue;
            }

            var header = Header.Of(bytes);
            if (header.Format > format)
            {
                throw new BadInputException(
                    $"{path} is in format {header.Format}, from a later version of mimo. Upgrade, or move it away.");
            }

            if (header.Sequence > sequence)
            {
                (sequence, newest) = (header.Sequence, JsonSerializer.Deserialize<T>(bytes, RuntimeJson.Exact));
            }
        }

        return newest;
    }

    /// <summary>Starts the next version; the caller adds its properties and then calls <see cref="Commit"/>.</summary>
    public Utf8JsonWriter Begin()
    {
        buffer.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        json.WriteNumber("format", format);
        json.WriteNumber("sequence", sequence + 1);
        return json;
    }

    /// <summary>Replaces the older copy, and returns once it is on the disk. After a failure the same copy is next.</summary>
    public void Commit()
    {
        json.Flush();
        Span<byte> digits = stackalloc byte[ChecksumDigits];
        WriteChecksum(buffer.WrittenSpan, digits);
        buffer.Write(ChecksumKey);
        buffer.Write(digits);
        buffer.Write(Ending);
        using var file = File.OpenHandle(paths[sequence % 2], FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, buffer.WrittenSpan, 0);
        RandomAccess.SetLength(file, buffer.WrittenCount);
        RandomAccess.FlushToDisk(file);
        sequence++;
    }

    /// <summary>Keeps the present copies under other names, where the next write would lose something. False if there are none.</summary>
    public bool SetAside(string suffix)
    {
        var present = Array.FindAll(paths, File.Exists);
        foreach (var path in present)
        {
            File.Copy(path, $"{path}.{suffix}", overwrite: true);
        }

        return present.Length > 0;
    }

    public void Dispose() => json.Dispose();

    private static bool IsWhole(ReadOnlySpan<byte> bytes)
    {
        var bodyLength = bytes.Length - ChecksumKey.Length - ChecksumDigits - Ending.Length;
        if (bodyLength <= 0 || !bytes[bodyLength..].StartsWith(ChecksumKey) || !bytes.EndsWith(Ending))
        {
            return false;
        }

        Span<byte> digits = stackalloc byte[ChecksumDigits];
        WriteChecksum(bytes[..bodyLength], digits);
        return bytes[(bodyLength + ChecksumKey.Length)..].StartsWith(digits);
    }

    private static void WriteChecksum(ReadOnlySpan<byte> bytes, Span<byte> digits) =>
        Utf8Formatter.TryFormat(Checksum(bytes), digits, out _, new StandardFormat('x', ChecksumDigits));

    private sealed record Header(int Format, long Sequence)
    {
        // Without the serializer, which would take longer to prepare for these two numbers than a start takes to read the whole state.
        public static Header Of(byte[] bytes)
        {
            using var document = JsonDocument.Parse(bytes);
            var root = document.RootElement;
            return new Header(root.GetProperty("format").GetInt32(), root.GetProperty("sequence").GetInt64());
        }
    }
}
