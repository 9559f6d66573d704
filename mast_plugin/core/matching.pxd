from mast_plugin.core.workspace cimport Agreement, Workspace

cdef struct Link:
    Agreement value
    int left
    int right
    int next         # another link of the same left vertex, or -1

cdef struct Left:
    int first_link
    int chosen       # its link in the matching, or -1
    long long profit # what the best matching would lose without this vertex

cdef struct Right:
    int mate         # a left vertex, or -1
    int via          # the link by which the current search came, or -1
    long long price
    long long distance

# A bipartite graph, with only its edges of positive weight.
cdef struct Graph:
    int lefts
    int rights
    int links
    Left* left
    Link* link

cdef Graph* new_graph(Workspace* work, int lefts, int rights, int links) except NULL nogil
cdef long long match(Workspace* work, Graph* graph) except -1 nogil

cdef inline void connect(Graph* graph, int left, int right, Agreement value) noexcept nogil:
    if value.weight:
        graph.link[graph.links] = Link(value, left, right, graph.left[left].first_link)
        graph.left[left].first_link = graph.links
        graph.links += 1
