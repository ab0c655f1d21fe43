using Microsoft.Data.Sqlite;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Station.History;

namespace MimoRuntime.Station.Access;

/// <summary>What <c>mimo user</c> does, with an entry in the audit trail for each change. Each returns a sentence or a secret.</summary>
internal sealed class UserAdministration(RuntimeSettings settings, string actor, TextWriter warnings) : IDisposable
{
    public UserStore Users { get; } = new(settings.DataFolder, TimeProvider.System);

    public static Role ParseRole(string text) => Enum.GetValues<Role>().Cast<Role?>()
        .FirstOrDefault(role => role.ToString()!.Equals(text, StringComparison.OrdinalIgnoreCase))
        ?? throw new BadInputException($"\"{text}\" is no role. Choose viewer, operator or engineer.");

    public string Add(string name, Role role, string? password)
    {
        Users.Add(name, role, password);
        return Record(name, $"Added {name} as {RuntimeJson.Spell(role)}.");
    }

    public string Remove(string name)
    {
        Users.Remove(name);
        return Record(name, $"Removed {name}.");
    }

    public string SetRole(string name, Role role)
    {
        Users.SetRole(name, role);
        return Record(name, $"Made {name} {RuntimeJson.Spell(role)}.");
    }

    public string SetPassword(string name, string password)
    {
        Users.SetPassword(name, password);
        return Record(name, $"Set a new password for {name}.");
    }

    public string IssueToken(string name)
    {
        var token = Users.IssueToken(name);
        Record(name, $"Issued a token for {name}.");
        return token;
    }

    public string RevokeTokens(string name) => Record(name, $"Revoked the tokens of {name}: {Users.RevokeTokens(name)}.");

    public string IssueLink(string name)
    {
        var link = OneTimeLink.For(settings, Users, name);
        Record(name, $"Issued a one-time link for {name}.");
        return link.AbsoluteUri;
    }

    public void Dispose() => Users.Dispose();

    private string Record(string name, string text)
    {
        try
        {
            using var history = HistoryFile.Open(settings.DataFolder);
            new StoredEvent(DateTimeOffset.UtcNow, "user", null, name, text, actor).AddTo(history);
        }
        catch (Exception error) when (error is SqliteException or JobFailedException)
        {
            warnings.WriteLine($"The change is made, but the audit trail could not take it: {error.Message}");
        }

        return text;
    }
}
