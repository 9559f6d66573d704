from mast_plugin.core.base.workspace cimport Agreement, Workspace

cdef struct Arc:
    Agreement value
    int left
    int right
    int next         # another arc of the same left vertex, or -1

cdef struct Left:
    int first_arc
    int chosen       # its arc in the matching, or -1
    long long profit # what the best matching would lose without this vertex

cdef struct Right:
    int mate         # a left vertex, or -1
    int via          # the arc by which the current search came, or -1
    long long price
    long long distance

# A bipartite graph, with only its arcs of positive weight.
cdef struct Graph:
    int lefts
    int rights
    int arcs
    Left* left
    Arc* arc

cdef Graph* new_graph(Workspace* work, int lefts, int rights, int arcs) except NULL nogil
cdef long long match(Workspace* work, Graph* graph) except -1 nogil

cdef inline void connect(Graph* graph, int left, int right, Agreement value) noexcept nogil:
    if value.weight:
        graph.arc[graph.arcs] = Arc(value, left, right, graph.left[left].first_arc)
        graph.left[left].first_arc = graph.arcs
        graph.arcs += 1
