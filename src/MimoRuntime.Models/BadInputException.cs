namespace MimoRuntime.Models;

/// <summary>Something the user gave is wrong. The message says where, what, and what to do; <c>mimo</c> exits with 2.</summary>
/// <param name="message">Where, what, and what to do.</param>
/// <param name="cause">The error behind it, if any.</param>
public sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
