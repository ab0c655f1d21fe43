using System.Text;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Tests;

public sealed class TextFileTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(65001, true, "\r\n")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1200, false, "\n")]
    [InlineData(1201, true, "\r")]
    [InlineData(1201, false, "\n")]
    [InlineData(12000, true, "\n")]
    [InlineData(1252, false, "\r\n")]
    public void Every_usual_encoding_and_line_end_gives_the_same_text(int codePage, bool marked, string lineEnd)
    {
        const string text = "unit: °C\nsetpoint: –5\n";
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(
            scratch.PathOf("f"), [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.Replace("\n", lineEnd))]);

        Assert.Equal(text, TextFile.Read(scratch.PathOf("f")));
    }

    [Fact]
    public void What_is_not_a_text_file_of_a_sensible_size_is_refused()
    {
        File.WriteAllBytes(scratch.PathOf("book.xlsx"), [0x50, 0x4B, 3, 4, 0, 0, 8, 0, 1]);
        using (var huge = File.Create(scratch.PathOf("huge")))
        {
            huge.SetLength((TextFile.MaxMegabytes << 20) + 1);
        }

        Sample.Refuses(() => TextFile.Read(scratch.PathOf("book.xlsx")), "book.xlsx", "not a text file");
        Sample.Refuses(() => TextFile.Read(scratch.PathOf("huge")), "huge", "limit of 16 MB");
        Sample.Refuses(() => TextFile.Read(scratch.PathOf("none")), "none", "no such file");
        Sample.Refuses(() => TextFile.Read(scratch.Root), scratch.Root, "is a folder");
    }

    [Fact]
    public void A_path_that_cannot_be_written_is_found_out_beforehand_and_nothing_is_left_behind()
    {
        Sample.Refuses(() => TextFile.RequireWritable(scratch.PathOf("no/file")), "file", "folder does not exist");
        Sample.Refuses(() => TextFile.RequireWritable(scratch.Root), scratch.Root, "is a folder");
        TextFile.RequireWritable(scratch.PathOf("file"));

        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));
    }

    [SkippableFact]
    public void Writing_through_a_link_replaces_its_target()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        File.CreateSymbolicLink(scratch.PathOf("link"), scratch.Write("target", "old"));

        TextFile.Write(scratch.PathOf("link"), "new");

        Assert.Equal("new", File.ReadAllText(scratch.PathOf("target")));
    }

    [Theory]
    [InlineData("5s", 5)]
    [InlineData("5 sec", 5)]
    [InlineData("5 sec.", 5)]
    [InlineData(" 5 Seconds ", 5)]
    [InlineData("200ms", 0.2)]
    [InlineData("1e3 ms", 1)]
    [InlineData("1.5 min", 90)]
    [InlineData("2 h", 7200)]
    [InlineData("90 d", 7_776_000)]
    [InlineData("0", 0)]
    public void Durations_are_read_as_people_write_them_and_as_we_do(string text, double seconds)
    {
        Assert.Equal(seconds, Durations.Parse(text).TotalSeconds);
        Assert.Equal(seconds, Durations.Parse(Durations.Write(TimeSpan.FromSeconds(seconds))).TotalSeconds);
    }

    [Theory]
    [InlineData("", "not a duration")]
    [InlineData("1h30min", "one number")]
    [InlineData("00:00:05", "one number")]
    [InlineData("1,5 s", "comma")]
    [InlineData("-1 s", "out of range")]
    [InlineData("1e30 h", "out of range")]
    [InlineData("5 weeks", "not a unit of time")]
    public void An_unclear_duration_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Durations.Parse(text)).Message);
}
