namespace Glo.Common;

/// <summary>Loads the nodes that a tree has on disk. A tree that lies wholly in memory needs none.</summary>
internal interface INodeSource
{
    Node Load(PageRef location);
}
