using Microsoft.AspNetCore.Identity;
using Microsoft.Data.Sqlite;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Station.Storage;

namespace MimoRuntime.Station.Access;

/// <summary>
/// Users, tokens and one-time links, in users.db in the data folder. Nothing is cached, so what <c>mimo user</c> changes holds from the
/// station's next request on. Any thread may call it.
/// </summary>
internal sealed class UserStore(string dataFolder, TimeProvider clock) : IDisposable
{
    private const int ShortestPassword = 8, LongestPassword = 256, LongestName = 64;

    private const string Select =
        "SELECT name, role, password IS NOT NULL, (SELECT count(*) FROM tokens WHERE user = name), stamp FROM users";

    private static readonly TimeSpan LinkLife = TimeSpan.FromHours(24);
    private static readonly PasswordHasher<string> Hasher = new();
    private static readonly Lazy<string> DecoyHash = new(() => Hasher.HashPassword("", Secret.New()));

    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE users (name TEXT PRIMARY KEY COLLATE NOCASE, role TEXT NOT NULL, password TEXT, stamp TEXT NOT NULL);
        CREATE TABLE tokens (hash TEXT PRIMARY KEY, user TEXT NOT NULL COLLATE NOCASE REFERENCES users ON DELETE CASCADE);
        CREATE TABLE links (hash TEXT PRIMARY KEY, user TEXT NOT NULL COLLATE NOCASE, creates INTEGER NOT NULL, expires INTEGER NOT NULL);
        """,
    ];

    private readonly string path = Path.Combine(dataFolder, "users.db");
    private readonly Lock gate = new();
    private Database? database;

    public IReadOnlyList<User> All() => Use(db => db.Rows(Read, $"{Select} ORDER BY name").ToArray());

    public User? Find(string name) => Use(db => db.Rows(Read, $"{Select} WHERE name = ?1", name).FirstOrDefault());

    public User Get(string name) => Find(name) ?? throw new BadInputException($"There is no user \"{name}\". See \"mimo user list\".");

    public void Add(string name, Role role, string? password)
    {
        if (name.Length is 0 or > LongestName || !char.IsLetterOrDigit(name[0])
            || !name.All(c => char.IsLetterOrDigit(c) || "._-@".Contains(c)))
        {
            throw new BadInputException(
                $"\"{name}\" cannot be a user's name. Use up to {LongestName} letters, digits and . _ - @, with a letter or digit first.");
        }

        var hash = password is null ? null : HashOf(password);
        if (Run("INSERT OR IGNORE INTO users VALUES (?1, ?2, ?3, ?4)", name, RuntimeJson.Spell(role), hash, Secret.New()) == 0)
        {
            throw new BadInputException(
                $"The user \"{name}\" exists already. Change it with \"mimo user role\" or \"mimo user password\".");
        }
    }

    public void Remove(string name)
    {
        Run("DELETE FROM links WHERE user = ?1", Get(name).Name);
        Run("DELETE FROM users WHERE name = ?1", name);
    }

    public void SetRole(string name, Role role) =>
        Run("UPDATE users SET role = ?2 WHERE name = ?1", Get(name).Name, RuntimeJson.Spell(role));

    public void SetPassword(string name, string password) =>
        Run("UPDATE users SET password = ?2, stamp = ?3 WHERE name = ?1", Get(name).Name, HashOf(password), Secret.New());

    /// <summary>The user, if the password is right. An unknown name takes as long as a wrong password.</summary>
    public User? CheckPassword(string name, string password)
    {
        const string Query = "SELECT password FROM users WHERE name = ?1 AND password IS NOT NULL";
        var hash = Use(db => db.Rows(row => row.GetString(0), Query, name).FirstOrDefault());
        return Hasher.VerifyHashedPassword("", hash ?? DecoyHash.Value, password) == PasswordVerificationResult.Failed ? null : Find(name);
    }

    /// <summary>A new token. Only its hash is kept.</summary>
    public string IssueToken(string name)
    {
        var token = "mimo_" + Secret.New();
        Run("INSERT INTO tokens VALUES (?1, ?2)", Secret.Hash(token), Get(name).Name);
        return token;
    }

    public int RevokeTokens(string name) => Run("DELETE FROM tokens WHERE user = ?1", Get(name).Name);

    public User? CheckToken(string token) =>
        Use(db => db.Rows(Read, $"{Select} WHERE name = (SELECT user FROM tokens WHERE hash = ?1)", Secret.Hash(token)).FirstOrDefault());

    /// <summary>Whether some engineer can log in with a password.</summary>
    public bool HasEngineer() => All().Any(user => user is { Role: Role.Engineer, HasPassword: true });

    /// <summary>The secret of a link that logs this user in once.</summary>
    /// <param name="name">The user.</param>
    /// <param name="creates">Lets the link create the user, as an engineer, so long as there is no engineer with a password.</param>
    public string IssueLink(string name, bool creates)
    {
        var secret = Secret.New();
        Run("DELETE FROM links WHERE expires <= ?1", Now);
        Run("INSERT INTO links VALUES (?1, ?2, ?3, ?4)", Secret.Hash(secret), name, creates, Now + (long)LinkLife.TotalSeconds);
        return secret;
    }

    /// <summary>The user whom the link logs in. It and the user's other links are then spent.</summary>
    public User? RedeemLink(string secret)
    {
        const string Take = "DELETE FROM links WHERE hash = ?1 AND expires > ?2 RETURNING user, creates";
        var links = Use(
            db => db.Rows(row => (Name: row.GetString(0), Creates: row.GetBoolean(1)), Take, Secret.Hash(secret), Now).ToArray());
        if (links is not [var link] || (link.Creates && HasEngineer()))
        {
            return null;
        }

        Run("DELETE FROM links WHERE user = ?1", link.Name);
        if (link.Creates && Find(link.Name) is null)
        {
            Add(link.Name, Role.Engineer, password: null);
        }

        return Find(link.Name);
    }

    public void Dispose()
    {
        lock (gate)
        {
            database?.Dispose();
            database = null;
        }
    }

    private long Now => clock.GetUtcNow().ToUnixTimeSeconds();

    private static string HashOf(string password) => password.Length is < ShortestPassword or > LongestPassword
        ? throw new BadInputException($"A password needs {ShortestPassword} to {LongestPassword} characters.")
        : Hasher.HashPassword("", password);

    private static User Read(SqliteDataReader row) =>
        new(row.GetString(0), Enum.Parse<Role>(row.GetString(1), ignoreCase: true), row.GetBoolean(2), row.GetInt32(3), row.GetString(4));

    private int Run(string sql, params object?[] arguments) => Use(db => db.Run(sql, arguments));

    private T Use<T>(Func<Database, T> work)
    {
        lock (gate)
        {
            try
            {
                return work(database ??= Open());
            }
            catch (SqliteException error)
            {
                Dispose();
                throw new JobFailedException($"{path}: {error.Message} Check the disk, and who may write to the data folder.", error);
            }
        }
    }

    private Database Open()
    {
        if (!OperatingSystem.IsWindows() && !File.Exists(path))
        {
            DataFolder.Create(dataFolder);
            var ownerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            File.Open(path, new FileStreamOptions { Mode = FileMode.OpenOrCreate, Access = FileAccess.Write, UnixCreateMode = ownerOnly })
                .Dispose();
        }

        return Database.Open(path, Migrations, "PRAGMA foreign_keys = ON");
    }
}
