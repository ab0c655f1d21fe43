using System.Security.Cryptography;
using System.Text;

namespace MimoRuntime.Station.Access;

/// <summary>Tokens and one-time links. They hold 192 random bits, so a fast hash is enough to store them.</summary>
internal static class Secret
{
    public static string New() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    public static string Hash(string secret) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
