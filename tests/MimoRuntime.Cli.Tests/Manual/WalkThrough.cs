using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace MimoRuntime.Cli.Tests;

/// <summary>
/// A user who types a page's commands in an empty folder. The only departures from the page are free ports, and a device timeout that
/// a loaded test machine can keep.
/// </summary>
internal sealed class WalkThrough(string page, string configuration) : IDisposable
{
    public const string Password = "a long password";

    private readonly Queue<string> commands = new(ManualPage.Commands(page));
    private readonly Stack<MimoProcess> terminals = [];

    public ScratchFolder Folder { get; } = new();

    public bool IsFinished => commands.Count == 0;

    public JsonElement Status => Mimo.Run("status", Folder.PathOf(configuration), "--json").Json;

    /// <summary>The terminal that was opened last.</summary>
    public MimoProcess Runtime => terminals.Peek();

    public void Dispose()
    {
        terminals.ToList().ForEach(terminal => terminal.Dispose());
        Folder.Dispose();
    }

    public void SaveConfiguration(string text) => Folder.Write(configuration, text
        .Replace(":5020 }", ":5020, timeout: 500 ms }")
        .Replace("500 ms", "30 s")
        .Replace(":5020", $":{Loopback.FreePort()}")
        .Replace(":8080", $":{Loopback.FreePort()}"));

    /// <summary>Types the next commands, up to and including the first that starts like this, and returns what that one printed.</summary>
    public string TypeThrough(string start)
    {
        while (true)
        {
            var line = commands.Dequeue();
            var printed = Type(ManualPage.Arguments(line, Folder));
            if (line.StartsWith(start, StringComparison.Ordinal))
            {
                return printed;
            }
        }
    }

    /// <summary>Looks now and then, as a user does. To ask for the status without a pause would take a processor from the plant.</summary>
    public static void WatchUntil(Func<bool> condition, string what) => Eventually.True(
        () =>
        {
            Thread.Sleep(200);
            return condition();
        },
        what);

    /// <summary>A browser that has followed the link which the runtime printed.</summary>
    public async Task<HttpClient> FollowLinkAsync()
    {
        var link = new Uri(Regex.Match(Runtime.WaitFor("/login?link=").Printed, @"http\S+/login\?link=\w+").Value);
        var browser = new HttpClient { BaseAddress = new Uri(link, "/") };
        (await browser.GetAsync(link)).EnsureSuccessStatusCode();
        (await browser.PutAsJsonAsync("api/session/password", new { password = Password })).EnsureSuccessStatusCode();
        return browser;
    }

    private string Type(string[] words)
    {
        if (words[0] is "hil" or "run")
        {
            terminals.Push(new MimoProcess(words));
            return Runtime.WaitFor(words[0] == "hil" ? "Serving" : "The page is at").Printed;
        }

        var run = Mimo.Run(new StringReader(Password), words);
        Assert.True(run.Status == 0, $"mimo {string.Join(' ', words)}\n{run.Out}{run.Error}");
        return run.Out + run.Error;
    }
}
